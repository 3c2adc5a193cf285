import { AMPERSAND, INCOMPLETE } from '../characters.js';
import type { Dtd } from '../dtd/dtd.js';
import { Fault } from '../fault.js';
import { Namespaces } from '../namespaces.js';
import { NameTable, type QualifiedName } from '../scan/names.js';
import { MAX_REMEMBERED_NAMES } from '../scan/vocabulary.js';
import { type AttributeSpan, StartTag } from '../start-tag.js';
import { type HeldText, NOTHING } from './held-text.js';
import type { OpenElements } from './open-elements.js';
import { namespaceFor } from './prefixes.js';
import { referenceRepair } from './references.js';

/**
 * The root's start tag is held until this much text has been read, so that a missing prefix can be declared on
 * it. Queries know the prefixes of the root.
 */
export const ROOT_HOLD_BYTES: number = 4 * 2 ** 20;

/** Finds the faults that the scanner would find in a start tag, and plans the repair of its references and prefixes. */
export class TagChecker {
  readonly tag = new StartTag(true);
  readonly namespaces = new Namespaces();
  private readonly names = new NameTable(this.namespaces);
  private readonly text: HeldText;
  private readonly elements: OpenElements;
  private readonly dtd: () => Dtd;
  private readonly boundOnRoot = new Set<string>();
  private ordinal = 0;

  constructor(text: HeldText, elements: OpenElements, dtd: () => Dtd) {
    this.text = text;
    this.elements = elements;
    this.dtd = dtd;
  }

  /** Checks the tag at a window index, and declares its namespaces. Returns the index past it, or INCOMPLETE. */
  check(at: number): number {
    const { tag, names } = this;
    const { bytes, end } = this.text.window;
    if (names.size > MAX_REMEMBERED_NAMES) names.clear();
    const { name: parent, lastChild } = this.elements.innermost;
    const guess = lastChild === undefined ? parent?.firstChild : lastChild.nextSibling;
    const next = tag.parse(bytes, at, end, names, guess);
    if (next === INCOMPLETE) return INCOMPLETE;
    const name = tag.name as QualifiedName;
    if (name !== guess) {
      if (lastChild !== undefined) lastChild.nextSibling = name;
      else if (parent !== undefined) parent.firstChild = name;
    }

    const ordinal = ++this.ordinal;
    let hasPrefix = name.binding.prefix !== '';
    for (let i = 0; i < tag.attributeCount; i++) {
      const span = tag.attributes[i];
      const attribute = span.name as QualifiedName;
      if (attribute.lastOwner === ordinal) throw new Fault(span.start, 'a repeated attribute');
      attribute.lastOwner = ordinal;
      const isEdited = !span.verbatim && this.repairValue(span);
      if (attribute.declaredPrefix !== undefined) this.declare(attribute.declaredPrefix, span, isEdited);
      else if (attribute.binding.prefix !== '') hasPrefix = true;
    }
    if (hasPrefix) this.checkPrefixes(name);
    return next;
  }

  /** Returns the table's entry for a valid name. */
  intern(name: string): QualifiedName {
    const bytes = Buffer.from(name);
    return this.names.intern(bytes, 0, bytes.length, 'an element name');
  }

  private repairValue({ valueStart, valueEnd }: AttributeSpan): boolean {
    const { bytes, end, offset } = this.text.window;
    let isEdited = false;
    for (let at = valueStart; at < valueEnd; at++) {
      if (bytes[at] !== AMPERSAND) continue;
      const repair = referenceRepair(bytes, at, end, this.dtd);
      if (typeof repair === 'number') continue;
      this.text.edit(offset + at, repair);
      at += repair.length - 1;
      isEdited = true;
    }
    return isEdited;
  }

  /** The URI is kept as it is written, because it serves only to find faults. */
  private declare(prefix: string, span: AttributeSpan, isEdited: boolean): void {
    // References, or the DTD's normalisation, may spell the one URI that this prefix allows.
    if (prefix === 'xml' && !isEdited) return;
    const uri = this.text.window.bytes.toString('utf8', span.valueStart, span.valueEnd);
    this.namespaces.declare(prefix, uri, this.elements.depth + 1, span.start);
  }

  private checkPrefixes(element: QualifiedName): void {
    const { attributes, attributeCount, start } = this.tag;
    if (element.binding.prefix === 'xmlns') throw new Fault(start, 'a reserved prefix');
    if (element.binding.uri === undefined) this.bind(element.binding.prefix, start + 1);
    let first: QualifiedName | undefined;
    let expandedNames: Set<string> | undefined;
    for (let i = 0; i < attributeCount; i++) {
      const name = attributes[i].name as QualifiedName;
      if (name.declaredPrefix !== undefined || name.binding.prefix === '') continue;
      if (name.binding.uri === undefined) this.bind(name.binding.prefix, attributes[i].start);
      first ??= name;
      if (name.binding !== first.binding) expandedNames ??= new Set();
    }
    if (expandedNames === undefined) return;
    // Two prefixes may stand for one namespace.
    for (let i = 0; i < attributeCount; i++) {
      const { binding, localName } = attributes[i].name as QualifiedName;
      if (binding.prefix === '' || binding.uri === undefined) continue;
      const key = `${localName} ${binding.uri}`;
      if (expandedNames.has(key)) throw new Fault(attributes[i].start, 'a repeated attribute');
      expandedNames.add(key);
    }
  }

  /** Declares a prefix that is used at a window index: on the root if that is still held, or else on this tag. */
  private bind(prefix: string, at: number): void {
    if (this.isDeclaredByDtd(prefix)) return;
    const { text, elements, tag } = this;
    const { offset } = text.window;
    const declaration = `xmlns:${prefix}="${namespaceFor(prefix)}"`;
    text.edit(offset + at, { kind: 'unbound-prefix', length: 0, replacement: NOTHING, detail: declaration });
    if (this.boundOnRoot.has(prefix)) return;
    const insertion = { kind: undefined, length: 0, replacement: Buffer.from(` ${declaration}`) };
    const root = elements.depth > 0 ? elements.levels[1] : undefined;
    if (root !== undefined && offset + at - root.start < ROOT_HOLD_BYTES) {
      text.edit(root.start + 1 + (root.name as QualifiedName).bytes.length, insertion);
      this.boundOnRoot.add(prefix);
    } else {
      text.edit(offset + tag.nameEnd, insertion);
      this.namespaces.declare(prefix, namespaceFor(prefix), elements.depth + 1, at);
    }
  }

  /** Whether the DTD gives this element, or one around it, a default attribute that declares the prefix. */
  private isDeclaredByDtd(prefix: string): boolean {
    const { attributeLists } = this.dtd();
    if (attributeLists.size === 0) return false;
    const declares = (element: QualifiedName | undefined): boolean => {
      const list = element && attributeLists.get(element.text);
      const declared = list?.get(`xmlns:${prefix}`);
      return (
        declared !== undefined && list?.defaults.some(({ declaration }) => declaration === declared) === true
      );
    };
    const { levels, depth } = this.elements;
    for (let level = 1; level <= depth; level++) if (declares(levels[level].name)) return true;
    return declares(this.tag.name);
  }
}
