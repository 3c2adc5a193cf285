import { ParseOption, XmlDocument, XmlElement, type XmlNode } from 'libxml2-wasm';

export interface OracleOptions {
  /** The id of the context node. The default is the document node. */
  context?: number;
  namespaces?: Record<string, string>;
}

/** XPath's data model has no CDATA sections and no entity references. HUGE lifts the limit on depth. */
const PARSE_OPTIONS =
  ParseOption.XML_PARSE_NOCDATA | ParseOption.XML_PARSE_NOENT | ParseOption.XML_PARSE_HUGE;

/** libxml2-wasm wraps a node afresh each time, so only its address identifies it. */
function addressOf(node: XmlNode) {
  return (node as unknown as { _nodePtr: number })._nodePtr;
}

/**
 * libxml2's answers on one document, in xmltape's node ids. The document node is 0, and the rest follow in
 * document order, each element before its attributes and then its children. Namespace nodes have no id here.
 */
export class Oracle {
  private readonly document: XmlDocument;
  private readonly nodes: XmlNode[];
  private readonly idByAddress: Map<number, number>;

  constructor(xml: string) {
    this.document = XmlDocument.fromString(xml, { option: PARSE_OPTIONS });
    // libxml2 keeps an empty CDATA section as a node, but in XPath a text node is never empty.
    for (const empty of this.document.find('//text()[. = ""]')) empty.remove();
    this.nodes = this.document
      .find('/descendant-or-self::node()')
      .flatMap((node) => (node instanceof XmlElement ? [node, ...node.attrs] : [node]));
    this.idByAddress = new Map(this.nodes.map((node, id) => [addressOf(node), id]));
  }

  /** The number of nodes, which is one more than the last id. */
  get size() {
    return this.nodes.length;
  }

  /** The value of any expression. A node-set comes as ids, in document order. */
  evaluate(xpath: string, { context = 0, namespaces }: OracleOptions = {}) {
    const value = this.nodes[context].eval(xpath, namespaces);
    return Array.isArray(value) ? value.map((node) => this.idOf(node)).sort((a, b) => a - b) : value;
  }

  /** As `evaluate`, with a NaN after the ids for each namespace node, which libxml2-wasm cannot wrap. */
  evaluateWithNamespaceNodes(xpath: string, options?: OracleOptions) {
    try {
      return this.evaluate(xpath, options);
    } catch (error) {
      if (!xpath.includes('namespace::')) throw error;
      const isOrdinary = 'not(..) or count(. | ../node() | ../@*) = count(../node() | ../@*)';
      const ids = this.ids(`(${xpath})[${isOrdinary}]`, options);
      const count = Number(this.evaluate(`count(${xpath})`, options));
      return Array.from({ length: count }, (_, index) => ids[index] ?? Number.NaN);
    }
  }

  ids(xpath: string, options?: OracleOptions) {
    const value = this.evaluate(xpath, options);
    if (!Array.isArray(value)) throw new Error(`${xpath} gives a ${typeof value}, not a node-set`);
    return value;
  }

  /** A node's string-value. */
  text(id: number) {
    return String(this.evaluate('string()', { context: id }));
  }

  /** A node's `name()`. */
  name(id: number) {
    return String(this.evaluate('name()', { context: id }));
  }

  /** Frees the document, which lives outside the JavaScript heap. */
  close() {
    this.document.dispose();
  }

  private idOf(node: XmlNode) {
    const id = this.idByAddress.get(addressOf(node));
    if (id === undefined)
      throw new Error('the result holds a namespace node, which the oracle cannot number');
    return id;
  }
}
