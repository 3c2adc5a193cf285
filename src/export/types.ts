/** The results of an export, as the public API gives them. */

/** A folder of linked tables that has been written. */
export interface TableFolder {
  /**
   * The records' table comes first, and each table comes before those below it. If the query has no match, there are
   * no tables and the folder is left as it was.
   */
  readonly tables: readonly {
    readonly name: string;
    /** The name of its file in the folder. */
    readonly file: string;
    /** The name of the table whose `_key` this one's `_parent` refers to. */
    readonly parent: string | undefined;
    readonly columns: readonly string[];
    readonly rows: number;
  }[];
  /** What the user should know about the tables, such as that some of the records' content is kept as XML. */
  readonly notes: readonly string[];
}

/**
 * An exported table. Iterating it reads the records, and yields the text in pieces of whole lines, or the bytes
 * of a Parquet file.
 */
export interface Table<Piece = string> extends Iterable<Piece> {
  /** The names of the columns, in order. */
  readonly columns: readonly string[];
  /** Each column's name and XPath, as the option `fields` takes them. It is empty if they are not fields. */
  readonly fields: readonly (readonly [name: string, xpath: string])[];
  /**
   * What the user should know about the columns, such as that some of the records' content is kept as XML. With
   * `excel`, a finished iteration adds what Excel would cut or change.
   */
  readonly notes: readonly string[];
  /** The number of rows that the latest iteration has produced so far. */
  readonly rows: number;
  /**
   * Yields what iteration would, except that text may come as UTF-8, in a buffer that the next piece overwrites.
   * @internal
   */
  pieces(): Iterable<string | Uint8Array>;
}
