/** Reads a tar archive that allows no seeking, because it is compressed or comes from a stream. */

import { XmlTapeError } from '../../support/errors.js';
import { boundedPieces } from '../byte-stream.js';
import { FileChoice } from '../sources/file-choice.js';
import { documentSourceOf, type ReadListener } from '../sources/input-bytes.js';
import type { NamedInput, TarPlan } from '../sources/inputs.js';
import { blamingDamage, decompressed, type PlainBytes } from '../unpack/decompress.js';
import { type Contents, EntryNamer, plainPath } from './entries.js';
import { type Archive, damagedArchive, type Member, SMALL_MEMBER_BYTES } from './member.js';
import { type TarBytes, type TarEntry, tarEntries } from './tar.js';

/** DTD files are held in memory, because a document needs them in the middle of a scan. */
const MAX_HELD_DTD_BYTES = 2 ** 28;
const DTD_FILE_NAME = /\.(?:dtd|ent|mod)$/i;
const DECLARATION = /<!(?:ENTITY|ELEMENT|ATTLIST)\s/;
const OPENING_BYTES = 4096;
/** Matches an opening in which the root's start tag comes before any DOCTYPE. */
const ROOT_WITHOUT_DOCTYPE = /^(?:\xef\xbb\xbf)?(?:\s|<\?[^>]*>|<!--(?:[^-]|-[^-])*-->)*<[A-Za-z_]/;

export interface TarSettings {
  readonly signal?: AbortSignal;
  readonly threads?: number;
  readonly dtd?: string | false;
  /** True if a member may hold several documents, so that its opening does not show every DOCTYPE. */
  readonly multi?: boolean;
  readonly onRead: ReadListener;
  /** Called once the whole archive has been read. */
  readonly onContents: (archive: string, contents: Contents) => void;
}

class ForwardReader implements TarBytes {
  private readonly plain: PlainBytes;
  private readonly name: string;
  /** The bytes that have been read and not yet passed, and their offset in the archive. */
  private held: Buffer = Buffer.alloc(0);
  private start = 0;
  /** A failure is thrown again by each later read, so that skipping a member does not hide it. */
  private failure: unknown;
  private lastRead: Promise<unknown> = Promise.resolve();

  constructor(plain: PlainBytes, name: string) {
    this.plain = plain;
    this.name = name;
  }

  async at(start: number, length: number): Promise<Buffer> {
    while (this.start + this.held.length < start + length && (await this.readMore(start)));
    return this.held.subarray(start - this.start, start - this.start + length);
  }

  /** Returns the first bytes of an entry, up to `length`. */
  async head(entry: TarEntry, length: number): Promise<Buffer> {
    const bytes = await this.at(entry.start, Math.min(length, entry.bytes));
    if (bytes.length < Math.min(length, entry.bytes)) throw this.cutIn(entry);
    return bytes;
  }

  /** Each new iteration goes on from where the last one stopped. */
  pieces(entry: TarEntry): AsyncIterable<Buffer> {
    const end = entry.start + entry.bytes;
    let at = entry.start;
    const next = async (): Promise<IteratorResult<Buffer>> => {
      if (at === end) return { done: true, value: undefined };
      if ((await this.at(at, 1)).length === 0) throw this.cutIn(entry);
      const value = this.held.subarray(at - this.start, end - this.start);
      at += value.length;
      return { value };
    };
    // A member's decompressor may still be reading ahead when the member is refused.
    const inTurn = (): Promise<IteratorResult<Buffer>> => {
      const result = this.lastRead.then(next);
      this.lastRead = result.catch(() => {});
      return result;
    };
    return { [Symbol.asyncIterator]: () => ({ next: inTurn }) };
  }

  private cutIn({ path }: TarEntry): XmlTapeError {
    return damagedArchive(this.name, `it stops inside ${JSON.stringify(path)}`);
  }

  /** Drops the bytes before `keepFrom`, and reads another piece. Returns false at the end. */
  private async readMore(keepFrom: number): Promise<boolean> {
    if (this.failure) throw this.failure;
    try {
      const { done, value } = await this.plain.pieces.next();
      if (done && this.plain.isCutShort) throw damagedArchive(this.name, 'its compressed data stops early');
      if (done) return false;
      const kept = this.held.subarray(keepFrom - this.start);
      this.start += this.held.length - kept.length;
      this.held = kept.length === 0 ? value : Buffer.concat([kept, value]);
      return true;
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }
}

async function forEachEntry(
  input: NamedInput,
  { signal, threads, onRead }: TarSettings,
  visit: (entry: TarEntry, reader: ForwardReader) => Promise<void>,
): Promise<void> {
  const { name } = input;
  const plain = await decompressed(
    boundedPieces(documentSourceOf(input, onRead).bytes, name, signal),
    name,
    threads,
  );
  try {
    await blamingDamage(plain, async () => {
      const reader = new ForwardReader(plain, name);
      for await (const entry of tarEntries(reader, name)) await visit(entry, reader);
    });
  } finally {
    await plain.pieces.return();
  }
}

/** Keeps the entries that look like DTD files. */
class DtdCollector {
  private readonly archive: Archive;
  private heldBytes = 0;

  constructor(archive: Archive) {
    this.archive = archive;
  }

  async offer(entry: TarEntry, reader: ForwardReader): Promise<void> {
    const { name, dtdFiles, missedDtdFiles } = this.archive;
    const path = plainPath(entry);
    if (missedDtdFiles?.has(path)) {
      throw new XmlTapeError(
        'INPUT_UNREADABLE',
        `cannot read ${name}: the DTD file ${JSON.stringify(path)} comes after a document that needs it\n` +
          'A stream cannot be read twice. Save the archive, and give that file as the input.',
      );
    }
    if (entry.otherKind !== undefined) return;
    if (!DTD_FILE_NAME.test(path)) {
      const head = (await reader.head(entry, SMALL_MEMBER_BYTES)).toString('latin1');
      if (!DECLARATION.test(head) || head.includes('<!DOCTYPE')) return;
    }
    this.heldBytes += entry.bytes;
    if (this.heldBytes > MAX_HELD_DTD_BYTES) {
      throw new XmlTapeError(
        'LIMIT_EXCEEDED',
        `the DTD files in ${name} are larger than the limit of ${MAX_HELD_DTD_BYTES / 2 ** 20} MiB\n` +
          'Give the archive as an uncompressed file, or pass --no-dtd.',
      );
    }
    const pieces: Buffer[] = [];
    for await (const piece of reader.pieces(entry)) pieces.push(Buffer.from(piece));
    dtdFiles.set(path, Buffer.concat(pieces));
  }
}

/**
 * Calls `read` with each document of a tar archive in turn. A file is read a second time, for its DTD files, when
 * the first document that may name one comes.
 */
export async function readTar(
  input: NamedInput,
  { kind, include }: TarPlan,
  settings: TarSettings,
  read: (member: NamedInput) => Promise<void>,
): Promise<void> {
  const { name, isOnce } = input;
  const archive: Archive = { name, dtdFiles: new Map(), missedDtdFiles: isOnce ? new Set() : undefined };
  const collector = new DtdCollector(archive);
  const namer = new EntryNamer(name, new FileChoice(kind, include));
  let lacksDtdFiles = settings.dtd !== false;
  await forEachEntry(input, settings, async (entry, reader) => {
    const documentName = namer.take(entry);
    if (documentName === undefined) {
      if (isOnce && lacksDtdFiles) await collector.offer(entry, reader);
      return;
    }
    const head = await reader.head(entry, SMALL_MEMBER_BYTES);
    if (!isOnce && lacksDtdFiles) {
      lacksDtdFiles = !settings.multi && ROOT_WITHOUT_DOCTYPE.test(head.toString('latin1', 0, OPENING_BYTES));
      if (!lacksDtdFiles)
        await forEachEntry(input, { ...settings, onRead: () => {} }, (other, ahead) =>
          collector.offer(other, ahead),
        );
    }
    const { bytes } = entry;
    const content = head.length === bytes ? head : { bytes, pieces: reader.pieces(entry) };
    const member: Member = { archive, path: plainPath(entry), content };
    // The archive's own reading counts towards progress, so its members have no size.
    await read({ name: documentName, input: member, isOnce: false, size: 0 });
  });
  settings.onContents(name, namer.contents);
}
