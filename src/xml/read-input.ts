import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { smallContentOf } from '../input/archives/member.js';
import { throwIfAborted } from '../input/byte-stream.js';
import { detectEncoding, openingOf } from '../input/encoding/detect.js';
import { UTF8 } from '../input/encoding/unicode.js';
import { documentSourceOf, type ReadListener } from '../input/sources/input-bytes.js';
import { memberOf, type NamedInput } from '../input/sources/inputs.js';
import { LESS_THAN } from './characters.js';
import type { XmlSink } from './events.js';
import { readDocuments } from './multi/read-documents.js';
import { dtdSettings, type ReadOptions, readDocument } from './read-document.js';
import { refusalFor } from './refusal.js';
import { Scanner } from './scan/scanner.js';

const content = Buffer.allocUnsafeSlow(2 ** 16);

/**
 * Reads a small file into a buffer that the next call reuses. Returns undefined if it is too large or
 * unreadable.
 */
function contentOf(path: string): Buffer | undefined {
  try {
    const file = openSync(path, 'r');
    try {
      for (let length = 0; length < content.length; ) {
        const count = readSync(file, content, length, content.length - length, length);
        if (count === 0) return content.subarray(0, length);
        length += count;
      }
      return undefined;
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
}

/** Whether the bytes need no unpacking or decoding. No compressed or archive format starts with "<". */
function isPlainUtf8(bytes: Buffer, encoding: string | undefined): boolean {
  if (bytes[0] !== LESS_THAN || !isUtf8(bytes)) return false;
  const { codec, problem } = detectEncoding(bytes, encoding);
  return codec === UTF8 && problem === undefined;
}

/**
 * Reads a small regular file or member that needs no unpacking, decoding or repair, as `readDocument` would, and
 * returns its size. For any other file it returns undefined without sending anything to the sink.
 */
function readSmallFile(named: NamedInput, sink: XmlSink, options: ReadOptions): number | undefined {
  const { name, input } = named;
  const path = typeof input === 'string' ? input : undefined;
  const member = memberOf(named);
  throwIfAborted(options.signal, name);
  if (options.recover) return undefined;
  const bytes = path === undefined ? member && smallContentOf(member, name) : contentOf(path);
  if (bytes === undefined || !isPlainUtf8(bytes, options.encoding)) return undefined;
  const scanner = new Scanner(sink, dtdSettings(sink, path, options));
  try {
    scanner.push(bytes);
    scanner.end();
  } catch (error) {
    throw refusalFor(error, scanner, {
      name,
      path,
      opening: openingOf(bytes),
      isRecovering: false,
      offersMulti: true,
    });
  }
  return named.size ?? bytes.length;
}

/**
 * Reads a file or a stream into a sink. A small file takes a shorter route, because setting up the streams of
 * read-document.ts costs several times as much as scanning it.
 */
export async function readInput(
  named: NamedInput,
  sink: XmlSink,
  options: ReadOptions,
  onRead: ReadListener = () => {},
): Promise<void> {
  if (options.multi) return readDocuments(documentSourceOf(named, onRead), sink, options);
  const size = named.isOnce ? undefined : readSmallFile(named, sink, options);
  if (size !== undefined) return onRead(size);
  return readDocument(documentSourceOf(named, onRead), sink, { ...options, multi: false });
}
