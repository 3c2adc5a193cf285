/** The longest value that an event carries. Longer ones are read from the stored text when needed. */
export const MAX_EVENT_VALUE_BYTES = 4096;

/** A string-value in UTF-8, at `bytes[from..to)`. It is valid only during the call that passes it. */
export interface ByteRange {
  bytes: Buffer;
  from: number;
  to: number;
}

/**
 * Receives one document as its stored text and its XPath nodes, in document order.
 *
 * The stored text is the document in UTF-8, with every entity other than the five predefined ones
 * replaced and the DTD's attribute defaults and normalisation applied, so that it needs no DTD.
 * `start` and `end` are byte offsets into it, counted from this document's first byte, with `end`
 * exclusive. A `value` is undefined when the node's text is longer than `MAX_EVENT_VALUE_BYTES`.
 * The scanner always gives `qualifiedName`, the name as it is written.
 */
export interface XmlSink {
  /** If this is true, every `value` is undefined, which saves the scanner from decoding them. */
  readonly ignoresValues?: boolean;

  /**
   * Receives the next bytes of the stored text, which are valid only during the call. They may arrive before
   * or after the events of their nodes.
   */
  write(bytes: Uint8Array): void;

  /**
   * The scanner calls this first. During an event, the sink may call `writeUpTo` to receive the stored text
   * immediately, up to that event's `end`.
   */
  useStoredText?(writeUpTo: (offset: number) => void): void;

  /** The scanner calls this first. During an event, `currentLine` finds its line, by a pass over the window. */
  useLines?(currentLine: () => number): void;

  /** The reader waits for this before it reads more input, so that the sink can do asynchronous work. */
  catchUp?(): Promise<void>;

  /**
   * Ends a document, all of whose text has been written, and begins the next one of the same input. Offsets start
   * from zero again, and the numbers from `tagId` stay valid. Only a scanner with `multi` calls this.
   */
  nextDocument?(): void;

  /** Returns the number that stands for an expanded name in later calls. `uri` is empty for no namespace. */
  tagId(kind: 'element' | 'attribute', uri: string, localName: string): number;

  /** Reports a namespace declaration, before the `startElement` of its tag. */
  namespace?(prefix: string, uri: string): void;

  /**
   * Starts an element whose `<` is at `start`. `declaresNamespaces` is true if the tag has an xmlns
   * attribute.
   */
  startElement(tag: number, start: number, declaresNamespaces: boolean, qualifiedName?: string): void;

  /** Follows `startElement`. The region is `name="value"`. Namespace declarations are not attributes. */
  attribute(
    tag: number,
    start: number,
    end: number,
    value: ByteRange | undefined,
    isId: boolean,
    qualifiedName?: string,
  ): void;

  /** Follows the last attribute of each start tag, whose `>` is just before `end`. */
  endAttributes?(end: number): void;

  /** Ends an element. `end` is just past the `>` of the end tag, or of the empty-element tag. */
  endElement(end: number): void;

  /**
   * Reports one whole, non-empty text node inside the root element: a run of adjacent character data,
   * references and CDATA sections. If `verbatim` is true, the region's bytes are the value and need no
   * decoding.
   */
  text(start: number, end: number, verbatim: boolean, value: ByteRange | undefined): void;

  /** Reports a comment outside the DTD. The region includes its delimiters. */
  comment(start: number, end: number): void;

  /**
   * Reports a processing instruction outside the DTD, with its delimiters. The XML declaration is not one.
   */
  instruction(start: number, end: number): void;
}
