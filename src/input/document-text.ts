// Opens decompressed bytes as UTF-8 text: checks the format, detects the encoding, and decodes.

import { XmlTapeError } from '../support/errors.js';
import { readHead, withHead } from './byte-stream.js';
import { Decoder, MislabelledUtf8Detector } from './encoding/decoder.js';
import { type Detection, detectEncoding, openingOf, showsEncoding } from './encoding/detect.js';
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

/** Reads the first bytes, and refuses a file that is in another format or whose encoding is unknown. */
export async function readTextHead(
  plain: PlainBytes,
  settings: TextSettings,
): Promise<{ head: Buffer; detection: Detection }> {
  const { name, path, encoding } = settings;
  const head = await readHead(plain.pieces, (bytes) => showsFormat(bytes) && showsEncoding(bytes));
  const detection = detectEncoding(head, encoding);
  const refusal = (settings.isKnownText ? undefined : foreignFormat(head, path)) ?? detection.problem;
  if (refusal !== undefined) throw unreadable(name, refusal);
  return { head, detection };
}

/** Refuses what `readTextHead` does, and a file whose encoding turns out to be in doubt. */
export async function openText(plain: PlainBytes, settings: TextSettings): Promise<DocumentText> {
  const { name, encoding, isLenient } = settings;
  const { head, detection } = await readTextHead(plain, settings);
  const { codec, markBytes } = detection;
  const decoder = new Decoder(codec, markBytes, isLenient);
  const utf8Detector =
    encoding === undefined && !codec.name.startsWith('UTF') ? new MislabelledUtf8Detector(codec) : undefined;
  async function* decodeAll(): AsyncIterable<Buffer> {
    for await (const piece of withHead(head.subarray(markBytes), plain.pieces)) {
      utf8Detector?.push(piece);
      yield decoder.push(piece);
    }
    decoder.end();
    if (utf8Detector?.isConfirmed) throw unreadable(name, utf8Detector.problem);
  }
  return { pieces: decodeAll(), decoder, opening: openingOf(head) };
}

export function unreadable(name: string, reason: string): XmlTapeError {
  return new XmlTapeError('INPUT_UNREADABLE', `cannot read ${name}: ${reason}`);
}
