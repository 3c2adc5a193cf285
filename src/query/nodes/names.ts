import { XmlTapeError } from '../../support/errors.js';
import { clusterOfCode, DOCUMENT, INSTRUCTION, NO_NODE } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { XML_NAMESPACE } from '../../xml/namespaces.js';
import { namespaceDeclarations } from '../../xml/start-tag.js';

/** An element's nth namespace node has the element's id plus n steps, so it sorts before the attributes. */
const NAMESPACE_STEP = 2 ** -21;

/** A prefix, which is empty for the default namespace, and its URI. */
export type Binding = readonly [prefix: string, uri: string];

export interface ExpandedName {
  readonly uri: string;
  readonly local: string;
}

const NO_NAME: ExpandedName = { uri: '', local: '' };
const NO_BINDINGS: readonly Binding[] = [];
const MAX_REMEMBERED_BINDINGS = 1 << 16;

/** Reads the names and namespaces of one part's nodes. */
export class Names {
  private readonly part: Part;
  private readonly base: number;
  private readonly scopes: Map<number, readonly Binding[]> = new Map();
  private rememberedBindings = 0;

  /** `base` is the id in the store of the part's first node. */
  constructor(part: Part, base: number) {
    this.part = part;
    this.base = base;
  }

  expanded(id: number): ExpandedName {
    if (!Number.isInteger(id)) return { uri: '', local: this.namespaceNode(id)?.[0] ?? '' };
    const { nodes, levels, tags } = this.part;
    const code = nodes.code(id);
    if (code > DOCUMENT) return tags.get(levels.tag(clusterOfCode(code)));
    return code === INSTRUCTION ? { uri: '', local: this.part.content.writtenName(id) } : NO_NAME;
  }

  /** Gives a node's name with its prefix, as it was written. */
  qualified(id: number): string {
    const { uri, local } = this.expanded(id);
    return uri === '' ? local : this.part.content.writtenName(id);
  }

  /** Lists the declarations in an element's own start tag. */
  declaredOn(element: number): readonly Binding[] {
    const { nodes, content } = this.part;
    return nodes.declaresNamespaces(element) ? namespaceDeclarations(content.startTag(element)) : NO_BINDINGS;
  }

  /** Lists the namespaces in scope on an element or a document node, outermost first, without `xml`. */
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

  /** Lists an element's namespace nodes, in order. */
  namespaceNodes(element: number): readonly Binding[] {
    return [['xml', XML_NAMESPACE], ...this.inScope(element)];
  }

  namespaceNode(id: number): Binding | undefined {
    const element = Math.floor(id);
    return this.namespaceNodes(element)[(id % 1) / this.namespaceStep(element) - 1];
  }

  /** Gives the id of the node at `index` in an element's `namespaceNodes`. */
  namespaceId(element: number, index: number): number {
    const fraction = (index + 1) * this.namespaceStep(element);
    if (fraction < 1) return element + fraction;
    throw new XmlTapeError(
      'LIMIT_EXCEEDED',
      `node ${this.base + element} has too many namespaces for the namespace axis in a store of this size\n` +
        'Use namespace-uri(), or index its document in a smaller store.',
    );
  }

  /** A store-wide id past 2^32 has fewer bits left for a fraction, so its step is the least that is exact. */
  private namespaceStep(element: number): number {
    return Math.max(NAMESPACE_STEP, Number.EPSILON * 2 ** Math.floor(Math.log2(this.base + element)));
  }
}
