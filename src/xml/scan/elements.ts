import type { TextWindow } from '../bytes/text-window.js';
import { GREATER_THAN, hasAt, INCOMPLETE, isNameByte, skipSpace } from '../characters.js';
import { decodeAttributeValue, decodeAttributeValueInto } from '../decode.js';
import { type ByteRange, MAX_EVENT_VALUE_BYTES, type XmlSink } from '../events.js';
import { brokenMarkup, Fault, RepairableFault, SecondDocumentFault } from '../fault.js';
import { skipBoundedName } from '../limits.js';
import { XML_NAMESPACE } from '../namespaces.js';
import { type AttributeSpan, StartTag } from '../start-tag.js';
import type { Expansion } from './expansion.js';
import type { ExpandedName, QualifiedName } from './names.js';
import type { StoredText } from './stored-text.js';
import { TagRewriter } from './tag-rewriter.js';
import { type Vocabulary, vocabularyOf } from './vocabulary.js';

/** All documents share this buffer, because a value is valid only during the event that passes it. */
const decodedValue = Buffer.alloc(MAX_EVENT_VALUE_BYTES);

/** Turns tags into element and attribute events. It keeps the open elements and resolves their names. */
export class Elements {
  private readonly window: TextWindow;
  private readonly sink: XmlSink;
  private readonly stored: StoredText;
  private readonly expansion: Expansion;
  private readonly rewriter: TagRewriter;
  private readonly vocabulary: Vocabulary;
  private readonly tag = new StartTag();
  private readonly open: QualifiedName[] = [];
  private readonly value: ByteRange = { bytes: decodedValue, from: 0, to: 0 };
  /** The window index of each attribute of a rewritten tag, before the rewrite. */
  private readonly origins: number[] = [];
  private readonly wantsValues: boolean;
  /** The name in the latest tag, and whether that element has ended. They give the guess for the next name. */
  private latest: QualifiedName | undefined = undefined;
  private hasLatestEnded = false;
  sawRoot = false;
  /** True once the root's start tag has proved sound. */
  sawRootTag = false;
  /** True once a start tag inside the root element has begun. */
  sawChild = false;

  constructor(window: TextWindow, sink: XmlSink, stored: StoredText, expansion: Expansion) {
    this.window = window;
    this.sink = sink;
    this.wantsValues = sink.ignoresValues !== true;
    this.stored = stored;
    this.expansion = expansion;
    this.rewriter = new TagRewriter(expansion);
    this.vocabulary = vocabularyOf(sink);
  }

  get depth(): number {
    return this.open.length;
  }

  get innermostName(): string | undefined {
    return this.open.at(-1)?.text;
  }

  /** Prepares for the root of another document, whose DTD may give the names other declarations. */
  restart(): void {
    this.sawRoot = false;
    this.latest = undefined;
  }

  /** Scans the start tag at `start`. Returns the index past it, or INCOMPLETE with nothing emitted. */
  startTag(start: number): number {
    const { tag } = this;
    const { bytes, end } = this.window;
    if (!this.sawRoot) this.vocabulary.startDocument(this.expansion.dtd);
    else if (!this.sawChild) this.sawChild = isNameByte(bytes[start + 1]);
    this.vocabulary.startElement();
    const { names } = this.vocabulary;
    const { latest, hasLatestEnded } = this;
    const guess = hasLatestEnded ? latest?.nextSibling : latest?.firstChild;
    const tagEnd = tag.parse(bytes, start, end, names, guess);
    if (tagEnd === INCOMPLETE) return INCOMPLETE;

    const name = tag.name as QualifiedName;
    if (name !== guess && latest !== undefined) {
      if (hasLatestEnded) latest.nextSibling = name;
      else latest.firstChild = name;
    }
    this.latest = name;
    this.hasLatestEnded = false;
    if (this.open.length === 0 && this.sawRoot) {
      throw new SecondDocumentFault(
        start,
        `<${name.text}> is a second root element; a document can have only one`,
      );
    }
    this.open.push(name);
    this.sawRoot = true;
    if (name.asElement === undefined) {
      const declared = this.expansion.dtd.attributeLists.get(name.text);
      if (declared?.hasEffect) name.declared = declared;
    }
    const isRewritten =
      (tag.hasEntity || name.declared !== undefined) &&
      this.rewriter.rewrite(bytes, tag, tagEnd, name.declared);
    if (isRewritten) this.spliceTag(start, tagEnd);
    else this.emitTag(name, tagEnd);
    this.sawRootTag = true;
    return tagEnd;
  }

  /**
   * Scans the rewritten tag in place of the one at `[start..end)`. A fault is reported in the original tag.
   */
  private spliceTag(start: number, end: number): void {
    const { tag, origins } = this;
    const { attributeCount, attributes } = tag;
    const { bytes, length } = this.rewriter.out;
    for (let i = 0; i < attributeCount; i++) origins[i] = attributes[i].start;
    try {
      this.stored.splice(start, end, bytes, length - 1, this.takeRewrittenTag);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const index = attributes.slice(0, attributeCount).findIndex((span) => span.start === error.at);
      // An attribute that the DTD added is not in the text that `recover` repairs.
      const isRepairable = error instanceof RepairableFault && (index >= 0 || error.at === 1);
      throw new (isRepairable ? RepairableFault : Fault)(
        index < 0 ? start + 1 : origins[index],
        error.message,
        error.code,
      );
    }
  }

  private readonly takeRewrittenTag = (): void => {
    const { bytes, end } = this.window;
    this.tag.parse(bytes, 0, end, this.vocabulary.names);
    this.emitTag(this.open[this.open.length - 1], end);
  };

  private emitTag(name: QualifiedName, tagEnd: number): void {
    const { tag } = this;
    const { declaresNamespaces } = tag;
    if (declaresNamespaces) this.declareNamespaces(tagEnd);
    if (name.asElement === undefined || name.asElement.uri !== name.binding.uri) {
      name.asElement = this.expand('element', name, name.binding.uri, tag.start + 1);
    }
    this.sink.startElement(name.asElement.tag, this.window.offset + tag.start, declaresNamespaces, name.text);
    for (let i = 0; i < tag.attributeCount; i++) {
      this.emitAttribute(name, tag.attributes[i]);
    }
    this.sink.endAttributes?.(this.window.offset + tagEnd);
    if (tag.isEmptyElement) this.close(tagEnd);
  }

  /** Scans the end tag at `start`. Returns the index past it, or INCOMPLETE. */
  endTag(start: number): number {
    const { open } = this;
    const { bytes } = this.window;
    if (open.length > 0) {
      const expected = open[open.length - 1].bytes;
      if (hasAt(bytes, start + 2, expected)) {
        const last = skipSpace(bytes, start + 2 + expected.length);
        if (bytes[last] === GREATER_THAN) {
          this.close(last + 1);
          return last + 1;
        }
      }
    }
    return this.diagnoseEndTag(start);
  }

  /** An end tag that does not close the innermost element is either incomplete or wrong. */
  private diagnoseEndTag(start: number): number {
    const { bytes, end } = this.window;
    const nameEnd = skipBoundedName(bytes, start + 2);
    const last = skipSpace(bytes, nameEnd);
    if (last === end) return INCOMPLETE;
    const found = bytes.toString('utf8', start + 2, nameEnd);
    const expected = this.innermostName;
    if (found === '') throw new Fault(nameEnd, 'expected an element name after "</"');
    if (found === expected) throw new Fault(last, `expected ">" to finish the end tag </${found}>`);
    if (expected === undefined) throw new Fault(start, `the end tag </${found}> has no start tag`);
    throw brokenMarkup(
      start,
      `the end tag </${found}> does not match the start tag <${expected}>`,
      bytes[nameEnd],
    );
  }

  private close(tagEnd: number): void {
    this.vocabulary.namespaces.leave(this.open.length);
    this.latest = this.open.pop();
    this.hasLatestEnded = true;
    this.sink.endElement(this.window.offset + tagEnd);
  }

  /** Applies the tag's declarations, which hold for the whole tag. */
  private declareNamespaces(tagEnd: number): void {
    const { bytes } = this.window;
    for (let i = 0; i < this.tag.attributeCount; i++) {
      const span = this.tag.attributes[i];
      const name = span.name as QualifiedName;
      if (name.declaredPrefix === undefined) continue;
      if (name.lastOwner === this.vocabulary.ordinal)
        throw new Fault(tagEnd - 1, `duplicate attribute: ${name.text}`);
      name.lastOwner = this.vocabulary.ordinal;
      const uri = decodeAttributeValue(bytes, span.valueStart, span.valueEnd).toString();
      this.vocabulary.namespaces.declare(name.declaredPrefix, uri, this.open.length, span.start);
      this.sink.namespace?.(name.declaredPrefix, uri);
    }
  }

  private emitAttribute(owner: QualifiedName, span: AttributeSpan): void {
    const name = span.name as QualifiedName;
    if (name.declaredPrefix !== undefined) return;
    const uri = name.binding.prefix === '' ? '' : name.binding.uri;
    if (name.asAttribute === undefined || name.asAttribute.uri !== uri) {
      name.asAttribute = this.expand('attribute', name, uri, span.start);
    }
    const expanded = name.asAttribute;
    if (expanded.lastOwner === this.vocabulary.ordinal) {
      const meaning = uri === '' ? '' : ` (${name.localName} in the namespace ${uri})`;
      throw new Fault(span.start, `the attribute ${name.text}${meaning} appears twice in one tag`);
    }
    expanded.lastOwner = this.vocabulary.ordinal;
    const { offset } = this.window;
    const value = this.wantsValues ? this.attributeValue(span) : undefined;
    const isId = expanded.isId || owner.declared?.get(name.text)?.isId === true;
    this.sink.attribute(
      expanded.tag,
      offset + span.start,
      offset + span.valueEnd + 1,
      value,
      isId,
      name.text,
    );
  }

  private attributeValue({ valueStart, valueEnd, verbatim }: AttributeSpan): ByteRange | undefined {
    const { value } = this;
    const { bytes } = this.window;
    if (verbatim) {
      value.bytes = bytes;
      value.from = valueStart;
      value.to = valueEnd;
    } else {
      const length = valueEnd - valueStart;
      value.bytes = length <= decodedValue.length ? decodedValue : Buffer.allocUnsafe(length);
      value.from = 0;
      value.to = decodeAttributeValueInto(bytes, valueStart, valueEnd, value.bytes);
    }
    return value.to - value.from <= MAX_EVENT_VALUE_BYTES ? value : undefined;
  }

  private expand(
    kind: 'element' | 'attribute',
    { text, localName, binding: { prefix } }: QualifiedName,
    uri: string | undefined,
    at: number,
  ): ExpandedName {
    if (prefix === 'xmlns') throw new Fault(at, `the element ${text} cannot have the reserved prefix xmlns`);
    if (uri === undefined) {
      const { unread } = this.expansion.dtd.entities;
      const problem = `the prefix ${prefix} of ${text} is not declared${unread === undefined ? '' : ` (${unread})`}`;
      const dtdAdvice = unread === undefined ? '' : '; name a DTD that declares it with --dtd FILE';
      throw new RepairableFault(at, `${problem}; add xmlns:${prefix}="..."${dtdAdvice}`);
    }
    const key = `${kind} ${localName} ${uri}`;
    let expanded = this.vocabulary.expandedNames.get(key);
    if (expanded === undefined) {
      const isId = uri === XML_NAMESPACE && localName === 'id';
      expanded = { uri, tag: this.sink.tagId(kind, uri, localName), isId, lastOwner: 0 };
      this.vocabulary.expandedNames.set(key, expanded);
    }
    return expanded;
  }
}
