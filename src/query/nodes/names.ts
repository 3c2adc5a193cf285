import { Slice } from '../../storage/pages/tape.js';
import { clusterOfCode, DOCUMENT, INSTRUCTION, isAttributeCode, NO_NODE } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { XML_NAMESPACE } from '../../xml/namespaces.js';
import { namespaceDeclarations } from '../../xml/start-tag.js';

/** An element's nth namespace node has the element's id plus n times this, so it sorts before the attributes. */
export const NAMESPACE_STEP: number = 2 ** -21;

/** A prefix, which is empty for the default namespace, and its URI. */
export type Binding = readonly [prefix: string, uri: string];

export interface ExpandedName {
  readonly uri: string;
  readonly local: string;
}

const NO_NAME: ExpandedName = { uri: '', local: '' };
const NO_BINDINGS: readonly Binding[] = [];
const MAX_REMEMBERED_BINDINGS = 1 << 16;

/** Whitespace, or one of `/ = > ?`. */
function endsName(byte: number): boolean {
  return byte <= 0x20 || byte === 0x2f || (byte >= 0x3d && byte <= 0x3f);
}

/** The names and namespaces of one part's nodes. Prefixes are read from the document tape. */
export class Names {
  private readonly part: Part;
  private readonly piece: Slice = new Slice();
  private readonly scopes: Map<number, readonly Binding[]> = new Map();
  private rememberedBindings = 0;

  constructor(part: Part) {
    this.part = part;
  }

  expanded(id: number): ExpandedName {
    if (!Number.isInteger(id)) return { uri: '', local: this.namespaceNode(id)?.[0] ?? '' };
    const { nodes, levels, tags } = this.part;
    const code = nodes.code(id);
    if (code > DOCUMENT) return tags.get(levels.tag(clusterOfCode(code)));
    return code === INSTRUCTION ? { uri: '', local: this.nameAt(nodes.start(id) + '<?'.length) } : NO_NAME;
  }

  /** As written. */
  qualified(id: number): string {
    const { uri, local } = this.expanded(id);
    if (uri === '') return local;
    const { nodes } = this.part;
    return this.nameAt(nodes.start(id) + (isAttributeCode(nodes.code(id)) ? 0 : '<'.length));
  }

  /** The offset just past the name that starts at `start`. */
  nameEnd(start: number): number {
    const { text } = this.part;
    for (let offset = start; ; offset = text.pageEnd) {
      const { bytes, from, to } = text.piece(offset, offset + 1, this.piece);
      const pageTo = to - 1 + Math.min(text.pageEnd, text.range.bytes) - offset;
      for (let at = from; at < pageTo; at++) if (endsName(bytes[at])) return offset + at - from;
    }
  }

  /** The declarations in an element's own start tag. */
  declaredOn(element: number): readonly Binding[] {
    const { nodes, text } = this.part;
    if (!nodes.declaresNamespaces(element)) return NO_BINDINGS;
    const last = nodes.last(element);
    let child = element + 1;
    while (child <= last && isAttributeCode(nodes.code(child))) child++;
    return namespaceDeclarations(
      text.read(nodes.start(element), child <= last ? nodes.start(child) : nodes.end(element)),
    );
  }

  /** The namespaces in scope on an element or a document node, outermost first, without `xml`. */
  inScope(node: number): readonly Binding[] {
    const { nodes } = this.part;
    if (nodes.columns.declaring.length === 0) return NO_BINDINGS;
    const unknown: number[] = [];
    let bindings: readonly Binding[] | undefined;
    for (let id = node; id !== NO_NODE && !bindings; id = nodes.parent(id)) {
      bindings = this.scopes.get(id);
      if (!bindings) unknown.push(id);
    }
    bindings ??= NO_BINDINGS;
    for (const id of unknown.reverse()) {
      const declared = this.declaredOn(id);
      if (declared.length > 0) {
        bindings = [...new Map([...bindings, ...declared])].filter(
          ([prefix, uri]) => uri !== '' && prefix !== 'xml',
        );
      }
      this.rememberedBindings += declared.length > 0 ? bindings.length + 1 : 1;
      if (this.rememberedBindings > MAX_REMEMBERED_BINDINGS) {
        this.scopes.clear();
        this.rememberedBindings = 0;
      }
      this.scopes.set(id, bindings);
    }
    return bindings;
  }

  /** An element's namespace nodes, in order. */
  namespaceNodes(element: number): readonly Binding[] {
    return [['xml', XML_NAMESPACE], ...this.inScope(element)];
  }

  namespaceNode(id: number): Binding | undefined {
    return this.namespaceNodes(Math.floor(id))[(id % 1) / NAMESPACE_STEP - 1];
  }

  private nameAt(start: number): string {
    return this.part.text.slice(start, this.nameEnd(start), this.piece).toString();
  }
}
