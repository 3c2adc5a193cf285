// bytes -> decompression -> switching decoder -> (sieve -> gate) -> scanner -> sink

import { throwIfAborted, withHead } from '../../input/byte-stream.js';
import { readTextHead, unreadable } from '../../input/document-text.js';
import { openingOf } from '../../input/encoding/detect.js';
import { SwitchingDecoder, type TextReceiver } from '../../input/encoding/switching-decoder.js';
import type { DocumentSource } from '../../input/sources/input-bytes.js';
import { blamingDamage, type PlainBytes } from '../../input/unpack/decompress.js';
import type { XmlSink } from '../events.js';
import { Fault, RepairableFault } from '../fault.js';
import { dtdSettings, plainBytesOf, type ReadOptions } from '../read-document.js';
import { refusalFor } from '../refusal.js';
import { Scanner } from '../scan/scanner.js';
import { DocumentGate } from './document-gate.js';
import { DocumentSieve } from './document-sieve.js';

/** Works like `readDocument` for an input of many documents, and calls the sink's `nextDocument` between them. */
export async function readDocuments(
  source: DocumentSource,
  sink: XmlSink,
  options: ReadOptions,
): Promise<void> {
  const plain = await plainBytesOf(source, options);
  await blamingDamage(plain, () => scanAll(source, plain, sink, options));
}

async function scanAll(
  source: DocumentSource,
  plain: PlainBytes,
  sink: XmlSink,
  options: ReadOptions,
): Promise<void> {
  const { name, path } = source;
  const { signal, recover = false } = options;
  const settings = dtdSettings(sink, path, options);
  const scanner = new Scanner(sink, settings, true);
  const gate = recover ? new DocumentGate(name, scanner, settings) : undefined;
  const sieve = gate && new DocumentSieve(gate);
  const receiver: TextReceiver = sieve ?? {
    push: (text) => scanner.push(text),
    canStartDocument: () => scanner.isBetweenDocuments(),
  };
  let opening = '';
  try {
    const encoding = source.wasDecoded?.() ? 'UTF-8' : options.encoding;
    const { head, detection } = await readTextHead(plain, { name, path, encoding, isLenient: recover });
    opening = openingOf(head);
    const decoding = new SwitchingDecoder(detection, receiver, encoding, recover);
    for await (const piece of withHead(head.subarray(detection.markBytes), plain.pieces)) {
      throwIfAborted(signal, name);
      decoding.push(piece);
      if (decoding.hasFailed) break;
      await sink.catchUp?.();
    }
    decoding.end();
    if (decoding.refusal?.isOfNextDocument === false) throw unreadable(name, decoding.refusal.reason);
    sieve?.end(plain.isCutShort || decoding.decoder.isInsideCharacter);
    checkDecoding(scanner, decoding, plain, recover);
    scanner.end();
  } catch (error) {
    const { documentNumber } = scanner;
    throw refusalFor(error, scanner, { name, path, opening, isRecovering: recover, documentNumber });
  } finally {
    await plain.pieces.return();
  }
  throwIfAborted(signal, name);
  for (const repair of gate?.report() ?? []) options.onRepair?.(repair);
}

/** Throws if decompression or decoding stopped early. A scanner fault earlier in the text takes priority. */
function checkDecoding(
  scanner: Scanner,
  decoding: SwitchingDecoder,
  plain: PlainBytes,
  recover: boolean,
): void {
  const end = scanner.catchUp();
  const { refusal, decoder } = decoding;
  if (refusal !== undefined) {
    scanner.documentNumber++;
    throw new Fault(end, refusal.reason, 'INPUT_UNREADABLE');
  }
  if (decoder.problem !== undefined && decoder.hasStopped) throw new RepairableFault(end, decoder.problem);
  if (plain.isCutShort && !recover)
    throw new RepairableFault(end, `the ${plain.compression} data is cut short`, 'INPUT_UNREADABLE');
  if (decoder.problem !== undefined) throw new RepairableFault(end, decoder.problem);
}
