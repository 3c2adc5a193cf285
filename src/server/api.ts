/** What the routes answer. This file imports nothing, since the page is checked against it without Node's types. */

export type StoreKind = 'xml' | 'rdf';

/** Identifies one state of the store. Node ids are valid only within one version. */
export interface Versioned {
  version: string;
}

export interface ErrorAnswer {
  error: { code: string; message: string };
}

/** The answer of /api/info for an XML store. It also has the other fields of `StoreInfo`. */
export interface InfoAnswer {
  name: string;
  kind: 'xml';
  documents: number;
  elements: number;
  attributes: number;
  oneIndexNodes: number;
  sourceBytes: number;
}

export interface NameCount {
  /** The name as a query spells it, with `@` before an attribute. */
  name: string;
  count: number;
}

export interface OutlinePath extends NameCount {
  path: string;
  depth: number;
}

export interface OutlineAnswer {
  /** The paths in pre-order, so each comes before the paths below it. */
  paths: OutlinePath[];
  /** The names, with the commonest first. */
  names: NameCount[];
  truncated: boolean;
}

export interface Excerpt {
  id: number;
  document: string;
  kind: string;
  name: string;
  xml: string;
  truncated: boolean;
}

export interface Hint {
  reason: string;
  /** The corrected query, if there is one. */
  xpath?: string;
}

export interface PageOfMatches {
  type: 'nodes';
  total: number;
  offset: number;
  limit: number;
  matches: Excerpt[];
}

export interface Scalar {
  type: 'string' | 'number' | 'boolean';
  /** The result as XPath's `string()` gives it, since JSON has no NaN or Infinity. */
  value: string;
  truncated: boolean;
}

export type QueryAnswer = (PageOfMatches | Scalar) & { hint?: Hint; milliseconds: number };

export interface NodeAnswer extends Excerpt {
  /** The nearest elements above the node, outermost first. */
  ancestors: { id: number; name: string }[];
}

export interface TableColumn {
  name: string;
  /** The column's XPath, relative to the record. */
  xpath: string;
  shown: boolean;
}

export interface TableCell {
  values: string[];
  /** It is present if the last value is cut short, or more values follow. */
  truncated?: true;
}

export interface TableAnswer {
  /** All the default columns. A row has a cell for each one that is shown. */
  columns: TableColumn[];
  /** The number of rows that pass the filters. */
  total: number;
  offset: number;
  limit: number;
  rows: TableCell[][];
  notes: readonly string[];
  /** A shell command that writes the same bytes as the table's download. */
  command: string;
  hint?: Hint;
  milliseconds: number;
}

export interface ColumnValue {
  value: string;
  /** The whole value's length in characters, if `value` is only its start. */
  length?: number;
  count: number;
}

export interface ValuesAnswer {
  /** The commonest values, commonest first. */
  values: ColumnValue[];
  distinct: number;
  /** The number of rows that have no value in the column. */
  missing: number;
}

export interface Hit {
  id: number;
  document: string;
  name: string;
  score: number;
  snippet: string;
  /** Where the words are, as arguments for `snippet.slice`. */
  marks: readonly (readonly [start: number, end: number])[];
}

export interface SearchAnswer {
  total: number;
  /** The number of nodes that were searched. */
  searched: number;
  offset: number;
  limit: number;
  hits: Hit[];
  hint?: Hint;
  milliseconds: number;
}

export interface XQueryAnswer {
  /** The number of items. It is absent if more items follow this page. */
  total?: number;
  offset: number;
  limit: number;
  items: { text: string; truncated: boolean }[];
  hint?: Hint;
  milliseconds: number;
}

/** How the download with a given ticket is going. */
export type DownloadAnswer =
  { state: 'unknown' | 'running' | 'done' } | ({ state: 'failed' } & ErrorAnswer['error']);

interface PageReads {
  logicalReads: number;
  physicalReads: number;
}

export interface ExplainAnswer extends PageReads {
  query: string;
  strategy: string;
  rows: number;
  steps: (PageReads & {
    step: string;
    access: string;
    estimatedRows: number;
    actualRows: number;
    statistics?: string[];
  })[];
}

/** The answer types of an XML store, keyed by the name of the route under /api/. */
export interface XmlAnswers {
  info: InfoAnswer;
  outline: OutlineAnswer;
  query: QueryAnswer;
  node: NodeAnswer;
  explain: ExplainAnswer;
  table: TableAnswer;
  values: ValuesAnswer;
  search: SearchAnswer;
  xquery: XQueryAnswer;
  download: DownloadAnswer;
}

/** The answer of /api/info for an RDF store. It also has the other fields of `RdfInfo`. */
export interface RdfInfoAnswer {
  name: string;
  kind: 'rdf';
  statements: number;
  timedStatements: number;
  namedGraphs: number;
  terms: number;
  storeBytes: number;
  prefixes: Record<string, string>;
}

export interface Cell {
  type: 'uri' | 'bnode' | 'literal';
  value: string;
  language?: string;
  datatype?: string;
  truncated?: true;
}

/** The first rows of terms, as a table of the page shows them. */
export interface Table {
  columns: readonly string[];
  /** The table's rows, in which `null` is an unbound variable. */
  rows: (Cell | null)[][];
  truncated: boolean;
}

/** The first solutions or triples of a SPARQL result. */
export interface SparqlTable extends Table {
  type: 'select' | 'graph';
}

export type SparqlAnswer = (SparqlTable | { type: 'ask'; value: boolean }) & { milliseconds: number };

/** The place of a term in a statement. */
export type Role = 'subject' | 'predicate' | 'object' | 'graph';

/** The statements of one term, with a table of the other terms for each role that it has. */
export interface StatementsAnswer {
  roles: ({ role: Role } & Table)[];
}

export interface RdfAnswers {
  info: RdfInfoAnswer;
  sparql: SparqlAnswer;
  statements: StatementsAnswer;
}
