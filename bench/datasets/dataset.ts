import type { Generator } from '../generators/generator.js';

export interface Query {
  id: string;
  /** One of the paper's four structural classes, such as `ad-twig`, or `value`, `text`, `navigation` or `everyday`. */
  kind: string;
  xpath: string;
  /** Peers that are known to need minutes on a large document, and are not asked there. */
  tooSlowFor?: readonly string[];
}

export interface Answer {
  count: number;
  /** The start of the SHA-256 of the matches' string-values, each followed by a NUL byte. */
  checksum?: string;
}

export interface Document {
  /** An uncompressed file, which every engine reads. */
  xmlPath: string;
  /** Where it came from, for the headings of the report. It says whether the data is real or generated. */
  origin: string;
  /** By query id, where they are known. */
  answers: ReadonlyMap<string, Answer>;
}

export interface Recipe {
  bytes: number;
  seed: number;
}

export interface Dataset {
  readonly name: string;
  /** Data sets of one family have the same goals. */
  readonly family?: string;
  /** The generator of documents of its shape. */
  readonly shape?: Generator;
  readonly queries: readonly Query[];
  /** The queries that `--only` left out. */
  readonly omittedQueries?: readonly Query[];
  /** Unpacks or generates the document in a folder. A real document ignores the recipe. */
  prepare(folder: string, recipe: Recipe): Promise<Document>;
  /** Makes a document with ten times the data of the one that `prepare` gave. */
  readonly prepareTenfold?: (folder: string, recipe: Recipe, original: Document) => Document;
}

export function isStructural({ kind }: Pick<Query, 'kind'>): boolean {
  return /^(pc|ad)-(path|twig)$/.test(kind);
}
