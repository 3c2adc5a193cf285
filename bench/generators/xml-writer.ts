/** Takes the next bytes of a document. They are overwritten once it returns. */
export type Sink = (bytes: Buffer) => void;

export interface Written {
  bytes: number;
  elements: number;
  attributes: number;
  records: number;
  lastRecord: string;
}

const FLUSH_BYTES = 1 << 20;

/** The buffer is flushed only between top-level items, so this is also far more than any one needs. */
const BUFFER_BYTES = 8 * FLUSH_BYTES;

const [NEWLINE, SPACE, QUOTE, SLASH, LESS, EQUALS, GREATER] = Buffer.from('\n "/<=>');

/** Writes UTF-8 and counts what it writes. Nothing is escaped, and characters must be below U+D800. */
export class XmlWriter {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private readonly openTags: string[] = [];
  private length = 0;
  private flushed = 0;
  private isInStartTag = false;
  private elements = 0;
  private attributes = 0;
  private records = 0;
  private recordStart = 0;
  private recordEnd = 0;

  constructor(private readonly sink: Sink) {
    this.put('<?xml version="1.0" encoding="UTF-8"?>\n');
  }

  get bytes(): number {
    return this.flushed + this.length;
  }

  open(tag: string): this {
    this.endStartTag();
    this.buffer[this.length++] = LESS;
    this.put(tag);
    this.openTags.push(tag);
    this.isInStartTag = true;
    this.elements++;
    return this;
  }

  attribute(name: string, value: string): this {
    this.buffer[this.length++] = SPACE;
    this.put(name);
    this.buffer[this.length++] = EQUALS;
    this.buffer[this.length++] = QUOTE;
    this.put(value);
    this.buffer[this.length++] = QUOTE;
    this.attributes++;
    return this;
  }

  text(text: string): this {
    this.endStartTag();
    this.put(text);
    return this;
  }

  /** Text followed by a space. */
  word(word: string): this {
    this.text(word).buffer[this.length++] = SPACE;
    return this;
  }

  line(): this {
    this.endStartTag();
    this.buffer[this.length++] = NEWLINE;
    return this;
  }

  close(): this {
    const tag = this.openTags.pop() as string;
    if (!this.isInStartTag) this.buffer[this.length++] = LESS;
    this.buffer[this.length++] = SLASH;
    if (!this.isInStartTag) this.put(tag);
    this.buffer[this.length++] = GREATER;
    this.isInStartTag = false;
    return this;
  }

  /** An element that holds only text, and a line break. */
  field(tag: string, text: string): this {
    return this.open(tag).text(text).close().line();
  }

  /** One top-level element, and a line break. */
  item(write: () => void): void {
    this.endStartTag();
    if (this.length >= FLUSH_BYTES) this.flush();
    write();
    this.line();
  }

  /** An item that is counted. No other item may follow the last one. */
  record(write: () => void): void {
    this.item(() => {
      this.recordStart = this.length;
      write();
      this.recordEnd = this.length;
    });
    this.records++;
  }

  finish(): Written {
    while (this.openTags.length > 0) this.close().line();
    const lastRecord = this.buffer.toString('utf8', this.recordStart, this.recordEnd);
    this.flush();
    const { bytes, elements, attributes, records } = this;
    return { bytes, elements, attributes, records, lastRecord };
  }

  private flush(): void {
    this.sink(this.buffer.subarray(0, this.length));
    this.flushed += this.length;
    this.length = 0;
  }

  private endStartTag(): void {
    if (this.isInStartTag) this.buffer[this.length++] = GREATER;
    this.isInStartTag = false;
  }

  /** For short strings this loop is several times faster than `Buffer.write`. */
  private put(text: string): void {
    const { buffer } = this;
    let { length } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) buffer[length++] = code;
      else if (code < 0x800) {
        buffer[length++] = 0xc0 | (code >> 6);
        buffer[length++] = 0x80 | (code & 0x3f);
      } else {
        buffer[length++] = 0xe0 | (code >> 12);
        buffer[length++] = 0x80 | ((code >> 6) & 0x3f);
        buffer[length++] = 0x80 | (code & 0x3f);
      }
    }
    this.length = length;
  }
}
