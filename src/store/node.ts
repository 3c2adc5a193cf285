import { xmlPieces } from '../query/nodes/subtree.js';
import type { Tree } from '../query/nodes/tree.js';
import { QueryRun } from '../query/run.js';
import { check } from '../support/checks.js';
import { XmlTapeError } from '../support/errors.js';
import { warnOfUnknownOptions } from '../support/option-names.js';
import { COMMENT, DOCUMENT, INSTRUCTION, isAttributeCode, isElementCode } from '../tapes/nodes.js';
import { typeOf } from '../xpath/analysis.js';
import type { Catalog } from './catalog.js';
import { CompiledQuery } from './compiled-query.js';
import { QueryMatches } from './matches.js';
import { QUERY_OPTIONS } from './options.js';
import type { Matches, NodeKind, QueryOptions, XmlNode, XPathValue } from './types.js';

export function valueOfQuery(query: CompiledQuery): XPathValue {
  if (typeOf(query.expr) === 'nodes') return matchesOf(query);
  return query.run.evaluate(() => query.answer().scalar());
}

export function matchesOf(query: CompiledQuery): Matches {
  const type = typeOf(query.expr);
  if (type !== 'nodes')
    throw new XmlTapeError(
      'XPATH_INVALID',
      `the query gives a ${type}, not nodes: use evaluate() or \`xmltape query\` for it`,
    );
  return new QueryMatches(query, (id) => new StoredNode(query.catalog, id, query.run));
}

export function findNode(catalog: Catalog, id: number): XmlNode {
  check(typeof id === 'number', 'a node id', 'a number', id);
  const run = new QueryRun(catalog.buffer, 'auto', undefined);
  const exists = (): boolean => {
    if (!(id >= 0 && id < catalog.nodeCount)) return false;
    const { tree, base } = catalog.partOf(id);
    if (tree.isRemoved(id - base)) return false;
    if (Number.isInteger(id)) return true;
    return (
      isElementCode(tree.part.nodes.code(Math.floor(id - base))) &&
      tree.names.namespaceNode(id - base) !== undefined
    );
  };
  if (run.read(exists)) return new StoredNode(catalog, id, run);
  throw new XmlTapeError(
    'NODE_NOT_FOUND',
    `no node has the id ${id}\nIds come from a query, and hold until the store is next written.`,
  );
}

class StoredNode implements XmlNode {
  readonly id: number;
  readonly #catalog: Catalog;
  readonly #tree: Tree;
  /** The id within the part. */
  readonly #local: number;
  /** The query that found the node, which counts its reads. */
  readonly #run: QueryRun;

  constructor(catalog: Catalog, id: number, run: QueryRun) {
    const { tree, base } = catalog.partOf(id);
    this.id = id;
    this.#catalog = catalog;
    this.#tree = tree;
    this.#local = id - base;
    this.#run = run;
  }

  get kind(): NodeKind {
    if (!Number.isInteger(this.id)) return 'namespace';
    const code = this.#run.read(() => this.#tree.part.nodes.code(this.#local));
    if (code > DOCUMENT) return isAttributeCode(code) ? 'attribute' : 'element';
    if (code === DOCUMENT) return 'document';
    return code === COMMENT ? 'comment' : code === INSTRUCTION ? 'processing-instruction' : 'text';
  }

  get name(): string {
    return this.#run.read(() => this.#tree.names.qualified(this.#local));
  }

  get document(): string {
    const { documents } = this.#tree.part;
    return this.#run.read(() => documents.names.get(documents.holding(Math.floor(this.#local))));
  }

  text(): string {
    return this.#run.read(() => this.#tree.values.of(this.#local).toString());
  }

  xml(): string {
    return this.#run.read(() => {
      const { nodes } = this.#tree.part;
      if (nodes.columns.length.get(Math.floor(this.#local)) >= 2 ** 31)
        throw new RangeError('Invalid string length');
      const pieces = [...this.#pieces('xml')];
      return (pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces)).toString();
    });
  }

  *bytes(form: 'xml' | 'text' = 'xml'): Iterable<Uint8Array> {
    check(form === 'xml' || form === 'text', 'the form', '"xml" or "text"', form);
    for (const piece of this.#run.evaluateEach(this.#pieces(form))) if (piece.length > 0) yield piece;
  }

  stream(form?: 'xml' | 'text'): ReturnType<XmlNode['stream']> {
    const { Readable } = process.getBuiltinModule('node:stream');
    return Readable.from(this.bytes(form), { objectMode: false });
  }

  query(xpath: string, options: QueryOptions = {}): Matches {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return matchesOf(new CompiledQuery(this.#catalog, xpath, options, this.id));
  }

  evaluate(xpath: string, options: QueryOptions = {}): XPathValue {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return valueOfQuery(new CompiledQuery(this.#catalog, xpath, options, this.id));
  }

  #pieces(form: 'xml' | 'text'): Generator<Uint8Array> {
    const { part, names, values } = this.#tree;
    return form === 'xml' ? xmlPieces(part, names, this.#local) : values.pieces(this.#local);
  }
}
