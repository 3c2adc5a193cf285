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
  /** The next bytes of the stored text, valid only during the call. They may lead or trail the nodes. */
  write(bytes: Uint8Array): void;

  /** Called first. During an event, `writeUpTo` has the stored text written at once, up to that event's `end`. */
  useStoredText?(writeUpTo: (offset: number) => void): void;

  /** The number that stands for an expanded name in later calls. No namespace is the empty string. */
  tagId(kind: 'element' | 'attribute', uri: string, localName: string): number;

  /** `start` is the offset of the `<`. `declaresNamespaces` is true when the tag has an xmlns attribute. */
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

  /** `end` is just past the `>` of the end tag, or of the empty-element tag. */
  endElement(end: number): void;

  /**
   * One whole, non-empty text node inside the root element: character data, references and CDATA sections
   * that touch. `verbatim` promises that the region's bytes are the value, with nothing to decode.
   */
  text(start: number, end: number, verbatim: boolean, value: ByteRange | undefined): void;

  /** A comment outside the DTD, with its delimiters. */
  comment(start: number, end: number): void;

  /** A processing instruction outside the DTD, with its delimiters. The XML declaration is not one. */
  instruction(start: number, end: number): void;
}
