import { type Ids, NO_IDS } from '../../query/ids.js';
import { indentedPieces } from '../../query/nodes/indented.js';
import { joinPieces, xmlPieces } from '../../query/nodes/subtree.js';
import type { Tree } from '../../query/nodes/tree.js';
import type { Texts } from '../../query/rows/values/strings.js';
import { QueryRun } from '../../query/run.js';
import { check, checkSwitch } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import { warnOfUnknownOptions } from '../../support/option-names.js';
import { COMMENT, DOCUMENT, INSTRUCTION, isAttributeCode, isElementCode } from '../../tapes/nodes.js';
import { typeOf } from '../../xpath/analysis.js';
import type { Catalog } from '../catalog.js';
import { CompiledQuery } from '../compiled-query.js';
import { QUERY_OPTIONS } from '../options.js';
import type { Matches, NodeKind, QueryOptions, XmlNode, XmlOptions, XPathValue } from '../types.js';
import { BatchTexts } from './batch-texts.js';
import { type NodeMaker, QueryMatches } from './matches.js';

const NO_TEXTS: Texts = [];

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
  return new QueryMatches(query, newPass);
}

function newPass({ catalog, run }: CompiledQuery): NodeMaker {
  return new Pass(catalog, run);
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
  if (run.read(exists)) return new StoredNode(id, new Batch(new Pass(catalog, run), NO_IDS), 0);
  throw new XmlTapeError(
    'NODE_NOT_FOUND',
    `no node has the id ${id}\nIds come from a query, and hold until the store is next written.`,
  );
}

/** Gives the id of a value that is one of the store's nodes, other than a namespace node. */
export function idInStore(catalog: Catalog, value: object): number | undefined {
  const isOwn = value instanceof StoredNode && StoredNode.catalogOf(value) === catalog;
  return isOwn && Number.isInteger(value.id) ? value.id : undefined;
}

/** One pass over a result. Only one of its batches holds strings at a time, however many nodes the caller keeps. */
class Pass implements NodeMaker {
  readonly catalog: Catalog;
  /** The query that found the nodes, which counts their reads. */
  readonly run: QueryRun;
  private readonly reader: BatchTexts;
  private batch: Batch;
  private batchWithTexts: Batch | undefined = undefined;

  constructor(catalog: Catalog, run: QueryRun) {
    this.catalog = catalog;
    this.run = run;
    this.reader = new BatchTexts(catalog);
    this.batch = new Batch(this, NO_IDS);
  }

  startBatch(ids: Ids): void {
    // A view would let one kept node hold on to all the ids of a large result.
    this.batch = new Batch(this, ids.slice());
  }

  nodeAt(index: number): XmlNode {
    return new StoredNode(this.batch.ids[index], this.batch, index);
  }

  readTexts(batch: Batch): Texts {
    if (this.batchWithTexts) this.batchWithTexts.texts = NO_TEXTS;
    this.batchWithTexts = batch;
    batch.texts = this.run.read(() => this.reader.read(batch.ids));
    return batch.texts;
  }
}

/** Neighbouring nodes of a result. The first that is asked for its text reads the texts of all. */
class Batch {
  readonly pass: Pass;
  readonly ids: Ids;
  texts: Texts | undefined;

  constructor(pass: Pass, ids: Ids) {
    this.pass = pass;
    this.ids = ids;
    this.texts = ids.length > 1 ? undefined : NO_TEXTS;
  }
}

class StoredNode implements XmlNode {
  readonly id: number;
  readonly #batch: Batch;
  readonly #index: number;

  constructor(id: number, batch: Batch, index: number) {
    this.id = id;
    this.#batch = batch;
    this.#index = index;
  }

  static catalogOf(node: StoredNode): Catalog {
    return node.#batch.pass.catalog;
  }

  get kind(): NodeKind {
    if (!Number.isInteger(this.id)) return 'namespace';
    const code = read(this.#batch, this.id, (tree, id) => tree.part.nodes.code(id));
    if (code > DOCUMENT) return isAttributeCode(code) ? 'attribute' : 'element';
    if (code === DOCUMENT) return 'document';
    return code === COMMENT ? 'comment' : code === INSTRUCTION ? 'processing-instruction' : 'text';
  }

  get name(): string {
    return read(this.#batch, this.id, (tree, id) => tree.names.qualified(id));
  }

  get document(): string {
    return read(this.#batch, this.id, ({ part: { documents } }, id) =>
      documents.names.get(documents.holding(Math.floor(id))),
    );
  }

  text(): string {
    const batch = this.#batch;
    const text = (batch.texts ?? batch.pass.readTexts(batch))[this.#index];
    return text !== undefined && !batch.pass.catalog.buffer.isClosed ? text : read(batch, this.id, wholeText);
  }

  xml(options?: XmlOptions): string {
    return read(this.#batch, this.id, (tree, id) => joinPieces(piecesOfXml(tree, id, options)));
  }

  *bytes(form: 'xml' | 'text' = 'xml', options?: XmlOptions): Iterable<Uint8Array> {
    check(form === 'xml' || form === 'text', 'the form', '"xml" or "text"', form);
    const { catalog, run } = this.#batch.pass;
    const { tree, base } = catalog.partOf(this.id);
    const id = this.id - base;
    const pieces = form === 'xml' ? piecesOfXml(tree, id, options) : tree.stringValuePieces(id);
    for (const piece of run.evaluateEach(pieces)) if (piece.length > 0) yield piece;
  }

  stream(form?: 'xml' | 'text', options?: XmlOptions): ReturnType<XmlNode['stream']> {
    const { Readable } = process.getBuiltinModule('node:stream');
    return Readable.from(this.bytes(form, options), { objectMode: false });
  }

  query(xpath: string, options: QueryOptions = {}): Matches {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return matchesOf(new CompiledQuery(this.#batch.pass.catalog, xpath, options, this.id));
  }

  evaluate(xpath: string, options: QueryOptions = {}): XPathValue {
    warnOfUnknownOptions(options, QUERY_OPTIONS);
    return valueOfQuery(new CompiledQuery(this.#batch.pass.catalog, xpath, options, this.id));
  }
}

/** Does some work on a node's part. The work is given the node's id within that part. */
function read<Result>({ pass }: Batch, id: number, work: (tree: Tree, id: number) => Result): Result {
  const { tree, base } = pass.catalog.partOf(id);
  return pass.run.read(() => work(tree, id - base));
}

function piecesOfXml(tree: Tree, id: number, options: XmlOptions | undefined): Generator<Uint8Array> {
  checkSwitch('pretty', options?.pretty);
  return options?.pretty ? indentedPieces(tree, id) : xmlPieces(tree.part, tree.names, id);
}

function wholeText(tree: Tree, id: number): string {
  return tree.stringValue(id).toString();
}
