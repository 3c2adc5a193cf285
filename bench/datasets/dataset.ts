export interface Query {
  id: string;
  xpath: string;
  /** Peers that are known to need minutes, and are not asked. */
  tooSlowFor?: readonly string[];
}

export interface Document {
  /** An uncompressed file, which every engine reads. */
  xmlPath: string;
  /** Where it came from, for the report. */
  origin: string;
  /** The right count by query id, where it is known. */
  answers: ReadonlyMap<string, number>;
}

export interface Dataset {
  readonly name: string;
  /** The first set is the default. */
  readonly querySets: Readonly<Record<string, readonly Query[]>>;
  /** Unpacks or generates the document in an empty folder. */
  prepare(folder: string): Promise<Document>;
}
