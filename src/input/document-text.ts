// Opens decompressed bytes as UTF-8 text: checks the format, detects the encoding, and decodes.

import { XmlTapeError } from '../support/errors.js';
import { readHead, withHead } from './byte-stream.js';
import { Decoder, MislabelledUtf8Detector } from './encoding/decoder.js';
import { detectEncoding, openingOf, showsEncoding } from './encoding/detect.js';
import { codecFor, KNOWN_ENCODINGS } from './encoding/labels.js';
import type { PlainBytes } from './unpack/decompress.js';
import { foreignFormat, showsFormat } from './unpack/formats.js';

export interface TextSettings {
  name: string;
  path: string | undefined;
  encoding: string | undefined;
  isLenient: boolean;
  /** True if the caller has already checked that the input is not an archive or another binary format. */
  isKnownText?: boolean;
}

/** A document's characters in UTF-8, without a byte order mark. */
export interface DocumentText {
  pieces: AsyncIterable<Buffer>;
  /** The decoder reports, while `pieces` is read, whether decoding stopped at an invalid byte. */
  decoder: Decoder;
  /** The document's first characters, from which an error message can guess its real format. */
  opening: string;
}

export function checkEncodingLabel(label: string | undefined): void {
  if (label === undefined || codecFor(label) !== undefined) return;
  throw new XmlTapeError(
    'INVALID_ARGUMENT',
    `the encoding "${label}" is unknown; use one such as ${KNOWN_ENCODINGS}`,
  );
}

/** Refuses a file that is in another format, or whose encoding is unknown or in doubt. */
export async function openText(plain: PlainBytes, settings: TextSettings): Promise<DocumentText> {
  const { name, path, encoding, isLenient } = settings;
  const head = await readHead(plain.pieces, (bytes) => showsFormat(bytes) && showsEncoding(bytes));
  const { codec, markBytes, problem } = detectEncoding(head, encoding);
  const refusal = (settings.isKnownText ? undefined : foreignFormat(head, path)) ?? problem;
  if (refusal !== undefined) throw unreadable(name, refusal);

  const decoder = new Decoder(codec, markBytes, isLenient);
  const utf8Detector =
    encoding === undefined && !codec.name.startsWith('UTF') ? new MislabelledUtf8Detector(codec) : undefined;
  async function* decodeAll(): AsyncIterable<Buffer> {
    for await (const piece of withHead(head.subarray(markBytes), plain.pieces)) {
      utf8Detector?.push(piece);
      yield decoder.push(piece);
    }
    decoder.end();
    if (!utf8Detector?.isConfirmed) return;
    throw unreadable(
      name,
      `it declares the encoding ${codec.name}, but its bytes look like UTF-8; ` +
        `pass --encoding UTF-8, or --encoding ${codec.name} if the declaration is right`,
    );
  }
  return { pieces: decodeAll(), decoder, opening: openingOf(head) };
}

export function unreadable(name: string, reason: string): XmlTapeError {
  return new XmlTapeError('INPUT_UNREADABLE', `cannot read ${name}: ${reason}`);
}
