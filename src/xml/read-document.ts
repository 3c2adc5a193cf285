// bytes -> decompression -> decoder -> (repairer) -> scanner -> sink

import type { Member } from '../input/archives/member.js';
import { boundedPieces, throwIfAborted } from '../input/byte-stream.js';
import { checkEncodingLabel, openText } from '../input/document-text.js';
import type { Decoder } from '../input/encoding/decoder.js';
import type { DocumentSource } from '../input/sources/input-bytes.js';
import { blamingDamage, decompressed, type PlainBytes } from '../input/unpack/decompress.js';
import type { DtdCache, DtdSettings } from './dtd/load.js';
import type { XmlSink } from './events.js';
import { Fault, RepairableFault } from './fault.js';
import { needsTrial } from './recover/advice.js';
import type { Repair } from './recover/repair.js';
import { Repairer } from './recover/repairer.js';
import { TRIAL_BYTES } from './recover/stray-text.js';
import { refusalFor } from './refusal.js';
import { Scanner } from './scan/scanner.js';

export interface ReadOptions {
  signal?: AbortSignal;
  /** A DTD file that replaces the external subset, or stands in for a DOCTYPE. `false` skips both subsets. */
  dtd?: string | false;
  /** The member of an archive that is being read. Its DTD is looked for in that archive. */
  member?: Member;
  /** Overrides the encoding that the document declares. */
  encoding?: string;
  /** Repairs the faults that are common in dumps, instead of refusing the document. */
  recover?: boolean;
  /** With `recover`, every child of the root is a record, and none is kept in part, as a list of records would be. */
  hasNoWrappers?: boolean;
  /** The most threads to decompress on, counting the caller's. The default is the number of cores. */
  threads?: number;
  /** Makes `readInput` read many documents. If it is false, an error at a second document suggests it. */
  multi?: boolean;
  /** Called once for each kind of repair, at the end of the document. */
  onRepair?: (repair: Repair) => void;
}

/** A fault is reported after this long, even if a slow stream has not sent the text that its advice depends on. */
const MAX_ADVICE_WAIT_MS = 1000;

/** The documents of one build go to one sink, and often name the same DTD. */
const dtdCaches = new WeakMap<XmlSink, DtdCache>();

export function dtdSettings(
  sink: XmlSink,
  documentPath: string | undefined,
  { dtd, member }: ReadOptions,
): DtdSettings {
  if (!dtdCaches.has(sink)) dtdCaches.set(sink, new Map());
  return { documentPath, member, dtd, cache: dtdCaches.get(sink) as DtdCache };
}

/**
 * Reads one document into a sink. Events come before the whole document is known to be well-formed, so they count
 * only if the promise resolves. An error from the sink passes through, and a `SinkRefusal` or LIMIT_EXCEEDED gains the position.
 */
export async function readDocument(
  source: DocumentSource,
  sink: XmlSink,
  options: ReadOptions,
): Promise<void> {
  const { signal } = options;
  throwIfAborted(signal, source.name);
  const input = new AbortController();
  const stopReading = (): void => input.abort(signal?.reason);
  signal?.addEventListener('abort', stopReading);
  try {
    const reading = new DocumentReading(source, sink, options, stopReading);
    const plain = await plainBytesOf(source, { ...options, signal: input.signal });
    const repairs = await blamingDamage(plain, () => reading.run(plain));
    for (const repair of repairs) options.onRepair?.(repair);
  } finally {
    signal?.removeEventListener('abort', stopReading);
  }
}

/** Checks the options, and starts to decompress the source if it needs that. */
export async function plainBytesOf(
  { name, bytes }: DocumentSource,
  options: ReadOptions,
): Promise<PlainBytes> {
  checkEncodingLabel(options.encoding);
  if (!(Symbol.asyncIterator in bytes)) return bytes;
  return decompressed(boundedPieces(bytes, name, options.signal), name, options.threads);
}

class DocumentReading {
  private readonly source: DocumentSource;
  private readonly sink: XmlSink;
  private readonly options: ReadOptions;
  private readonly scanner: Scanner;
  private readonly stopReading: () => void;
  private adviceTimer: NodeJS.Timeout | undefined = undefined;
  private opening = '';
  private pendingFault: Fault | undefined = undefined;
  private repairs: Repair[] = [];

  constructor(source: DocumentSource, sink: XmlSink, options: ReadOptions, stopReading: () => void) {
    this.stopReading = stopReading;
    this.source = source;
    this.sink = sink;
    this.options = options;
    this.scanner = new Scanner(sink, dtdSettings(sink, source.path, options));
  }

  async run(plain: PlainBytes): Promise<Repair[]> {
    const { name, path } = this.source;
    try {
      await this.scan(plain);
    } catch (error) {
      const isRecovering = this.options.recover === true;
      throw refusalFor(this.options.signal?.aborted ? error : (this.pendingFault ?? error), this.scanner, {
        name,
        path,
        opening: this.opening,
        isRecovering,
        offersMulti: this.options.multi === false,
      });
    }
    throwIfAborted(this.options.signal, name);
    return this.repairs;
  }

  private async scan(plain: PlainBytes): Promise<void> {
    const { scanner } = this;
    const { name, path } = this.source;
    const { signal, encoding, recover = false } = this.options;
    const settings = dtdSettings(this.sink, path, this.options);
    const repairer = recover
      ? new Repairer(settings, (text) => scanner.push(text), this.options.hasNoWrappers)
      : undefined;
    try {
      const { pieces, decoder, opening } = await openText(plain, {
        name,
        path,
        encoding: this.source.wasDecoded?.() ? 'UTF-8' : encoding,
        isLenient: recover,
      });
      this.opening = opening;
      for await (const text of pieces) {
        throwIfAborted(signal, name);
        if (repairer === undefined) this.push(text);
        else repairer.push(text);
        if (decoder.problem !== undefined) break;
        await this.sink.catchUp?.();
      }
      if (this.pendingFault !== undefined) throw this.pendingFault;
      while (repairer?.catchUp()) {
        throwIfAborted(signal, name);
        await this.sink.catchUp?.();
      }
      this.repairs = repairer?.end(name, plain.isCutShort || decoder.isInsideCharacter) ?? [];
      this.finishScan(decoder, plain);
    } finally {
      clearTimeout(this.adviceTimer);
      repairer?.dispose();
      await plain.pieces.return();
    }
  }

  /** Scans a piece. After a fault whose advice depends on the text that follows, it reads on a little. */
  private push(text: Buffer): void {
    const { scanner } = this;
    try {
      if (this.pendingFault === undefined) scanner.push(text);
      else scanner.window.append(text);
    } catch (error) {
      if (!needsTrial(error, scanner)) throw error;
      this.pendingFault = error as Fault;
      this.adviceTimer = setTimeout(this.stopReading, MAX_ADVICE_WAIT_MS);
    }
    if (this.pendingFault !== undefined && scanner.window.end - this.pendingFault.at >= TRIAL_BYTES)
      throw this.pendingFault;
  }

  /**
   * Ends the scan, and reports the earliest stage (decompression, decoder or scanner) that stopped before the end. A
   * scanner fault earlier in the text takes priority.
   */
  private finishScan({ problem, hasStopped }: Decoder, plain: PlainBytes): void {
    const { scanner } = this;
    const end = scanner.catchUp();
    if (problem !== undefined && hasStopped) throw new RepairableFault(end, problem);
    const CutFault = scanner.canCloseEarly ? RepairableFault : Fault;
    if (plain.isCutShort && !this.repairs.some(({ kind }) => kind === 'truncated-end')) {
      throw new CutFault(end, `the ${plain.compression} data is cut short`, 'INPUT_UNREADABLE');
    }
    if (problem !== undefined) throw new CutFault(end, problem);
    scanner.end();
  }
}
