import { XmlTapeError } from '../../src/support/errors.js';
import type { ByteRange, XmlSink } from '../../src/xml/events.js';
import { type ReadOptions, readDocument } from '../../src/xml/read-document.js';

type Input = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Keeps the stored text and every event. `events()` shows each region as the text that it covers. */
export class Recording implements XmlSink {
  private readonly pieces: Buffer[] = [];
  private readonly tags: string[] = [];
  private readonly starts: number[] = [];
  private readonly log: ((region: (start: number, end: number) => string) => unknown[])[] = [];

  stored() {
    return Buffer.concat(this.pieces);
  }

  events() {
    const stored = this.stored();
    return this.log.map((event) => event((start, end) => stored.toString('utf8', start, end)));
  }

  write(bytes: Uint8Array) {
    this.pieces.push(Buffer.from(bytes));
  }

  tagId(kind: string, uri: string, localName: string) {
    return this.tags.push(`${kind === 'attribute' ? '@' : ''}${uri && `{${uri}}`}${localName}`) - 1;
  }

  startElement(tag: number, start: number, declaresNamespaces: boolean) {
    this.starts.push(start);
    this.log.push(() => [declaresNamespaces ? 'declaring start' : 'start', this.tags[tag]]);
  }

  attribute(tag: number, start: number, end: number, value: ByteRange | undefined, isId: boolean) {
    const text = textOf(value);
    this.log.push((region) => [isId ? 'id' : 'attribute', this.tags[tag], region(start, end), text]);
  }

  endElement(end: number) {
    const start = this.starts.pop() as number;
    this.log.push((region) => ['end', region(start, end)]);
  }

  text(start: number, end: number, verbatim: boolean, value: ByteRange | undefined) {
    const text = textOf(value);
    this.log.push((region) => [verbatim ? 'verbatim' : 'text', region(start, end), text]);
  }

  comment(start: number, end: number) {
    this.log.push((region) => ['comment', region(start, end)]);
  }

  instruction(start: number, end: number) {
    this.log.push((region) => ['instruction', region(start, end)]);
  }
}

function textOf(value: ByteRange | undefined) {
  return value?.bytes.toString('utf8', value.from, value.to);
}

async function* chunksOf(input: Input) {
  if (typeof input === 'string' || input instanceof Uint8Array) yield Buffer.from(input);
  else yield* input;
}

export async function read(input: Input, sink = new Recording(), options: ReadOptions = {}) {
  await readDocument({ name: 'doc.xml', path: undefined, bytes: chunksOf(input) }, sink, options);
  return sink;
}

export async function eventsOf(input: Input) {
  return (await read(input)).events();
}

/** `CODE message` for a refused input, or `accepted`. Any other kind of error is thrown. */
export async function outcomeOf(input: Input, sink?: Recording, options?: ReadOptions) {
  try {
    await read(input, sink, options);
    return 'accepted';
  } catch (error) {
    if (error instanceof XmlTapeError) return `${error.code} ${error.message}`;
    throw error;
  }
}

export function* piecesOf(input: string | Buffer, size: number) {
  const bytes = Buffer.from(input);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** The input cut in two at each byte, and then in pieces of one, two and three bytes. */
export function* everySplit(input: string | Buffer) {
  const bytes = Buffer.from(input);
  for (let at = 0; at <= bytes.length; at++) yield [bytes.subarray(0, at), bytes.subarray(at)];
  for (const size of [1, 2, 3]) yield [...piecesOf(bytes, size)];
}
