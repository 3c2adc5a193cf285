import type { Generator } from '../generators/generator.js';

export interface Query {
  id: string;
  /** One of the paper's four structural classes, such as `ad-twig`, or `value`, or `navigation`. */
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
  /** Where it came from, for the report. */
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
  /** The generator of documents of its shape. */
  readonly shape?: Generator;
  readonly queries: readonly Query[];
  /** Whether some of its queries were left out. */
  readonly isPartial?: boolean;
  /** Unpacks or generates the document in a folder. A real document ignores the recipe. */
  prepare(folder: string, recipe: Recipe): Promise<Document>;
}

export function isStructural({ kind }: Pick<Query, 'kind'>): boolean {
  return /^(pc|ad)-(path|twig)$/.test(kind);
}
