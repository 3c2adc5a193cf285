/*
 * Lists the entries of a tar archive, in the v7, ustar, pax and GNU formats. An archive is a series of 512-byte
 * blocks. Each entry is a header block and then its data, padded to whole blocks, and blocks of zeros end the
 * archive. A path or a size that the header cannot hold comes in an extension entry before it.
 */

import { isUtf8 } from 'node:buffer';
import type { Entry } from './entries.js';
import { damagedArchive } from './member.js';

export const TAR_BLOCK_BYTES = 512;

type Field = readonly [start: number, end: number];
const NAME: Field = [0, 100];
const SIZE: Field = [124, 136];
const CHECKSUM: Field = [148, 156];
const TYPE = 156;
const MAGIC: Field = [257, 263];
const PREFIX: Field = [345, 500];
/** These bytes tell whether another block of a GNU sparse file's map follows the header, or follows such a block. */
const SPARSE_HEADER_CONTINUES = 482;
const SPARSE_MAP_CONTINUES = 504;

const MAX_EXTENSION_BYTES = 2 ** 24;
const ZEROS = Buffer.alloc(TAR_BLOCK_BYTES);
const FILE_TYPES = '\x0007';
/** Links, devices, folders and pipes have no data, whatever their size field says. */
const DATALESS_TYPES = '123456';
/** These are folders, a volume's label, a link's long target and pax's global settings. */
const IGNORED_TYPES = '5DVKg';
const OTHER_KINDS: Readonly<Record<string, string>> = { 1: 'link', 2: 'link', S: 'sparse file' };

/** The bytes of an archive. `start` never decreases from one call to the next. */
export interface TarBytes {
  /** Returns fewer bytes than `length` only at the archive's end. */
  at(start: number, length: number): Buffer | Promise<Buffer>;
}

export interface TarEntry extends Entry {
  readonly start: number;
  readonly bytes: number;
}

/** What extension entries say about the next entry. */
interface Overrides {
  path?: string;
  bytes?: number;
  isSparse?: boolean;
}

/** Reads octal digits, or GNU's big-endian binary after a first byte of 0x80. Anything else gives NaN. */
function numberIn(header: Buffer, [start, end]: Field): number {
  if (header[start] === 0x80)
    return header.subarray(start + 1, end).reduce((sum, byte) => sum * 256 + byte, 0);
  let value = 0;
  for (let at = start; at < end && header[at] !== 0; at++) {
    const digit = header[at] - 0x30;
    if (header[at] !== 0x20) value = digit >= 0 && digit < 8 ? value * 8 + digit : Number.NaN;
  }
  return value;
}

/** Tar does not record the encoding of a name. Latin-1 keeps every byte of one that is not UTF-8. */
function textIn(bytes: Buffer, [start, end]: Field): string {
  const zero = bytes.indexOf(0, start);
  const text = bytes.subarray(start, zero < 0 ? end : Math.min(zero, end));
  return text.toString(isUtf8(text) ? 'utf8' : 'latin1');
}

/** The checksum is the sum of the header's bytes, with spaces in its own field. Some programs sum signed bytes. */
function hasValidChecksum(header: Buffer): boolean {
  let sum = 0;
  let highBytes = 0;
  for (let at = 0; at < TAR_BLOCK_BYTES; at++) {
    sum += header[at];
    highBytes += header[at] >> 7;
  }
  for (let at = CHECKSUM[0]; at < CHECKSUM[1]; at++) sum += 0x20 - header[at];
  const stated = numberIn(header, CHECKSUM);
  return stated === sum || stated === sum - 256 * highBytes;
}

/** Whether a file with these first bytes is a tar archive. Text may have "ustar" in the same place, but no zeros. */
export function isTar(head: Buffer): boolean {
  if (!head.includes(0)) return false;
  if (head.toString('latin1', ...MAGIC).startsWith('ustar')) return true;
  return head.length >= TAR_BLOCK_BYTES && head[0] !== 0 && hasValidChecksum(head);
}

function pathIn(header: Buffer): string {
  // GNU's format has a space after "ustar", and keeps other things where the prefix would be.
  const hasPrefix = header[PREFIX[0]] !== 0 && header.toString('latin1', ...MAGIC) === 'ustar\0';
  return (hasPrefix ? `${textIn(header, PREFIX)}/` : '') + textIn(header, NAME);
}

/** Reads pax records, each of the form "LENGTH KEY=VALUE\n". Returns undefined if they are malformed. */
function paxOverrides(data: Buffer): Overrides | undefined {
  const overrides: Overrides = {};
  for (let at = 0; at < data.length; ) {
    const [opening, length, key] = /^(\d+) ([^=]+)=/.exec(data.toString('latin1', at, at + 1024)) ?? [];
    const end = at + Number(length);
    if (opening === undefined || end <= at + opening.length || data[end - 1] !== 0x0a) return undefined;
    const value: Field = [at + opening.length, end - 1];
    if (key === 'path') overrides.path = textIn(data, value);
    if (key === 'size') overrides.bytes = Number(textIn(data, value));
    if (key.startsWith('GNU.sparse.')) overrides.isSparse = true;
    at = end;
  }
  return overrides;
}

/** Yields every entry but the folders. Archives that were joined end to end are all read. */
export async function* tarEntries(archive: TarBytes, name: string): AsyncGenerator<TarEntry> {
  let overrides: Overrides = {};
  let zeroBlocks = 0;
  for (let at = 0; ; ) {
    const header = await archive.at(at, TAR_BLOCK_BYTES);
    const isZeros = !header[0] && header.equals(ZEROS.subarray(0, header.length));
    if (header.length < TAR_BLOCK_BYTES) {
      if (isZeros && zeroBlocks > 0) return;
      throw damagedArchive(name, 'it stops before the mark that ends a tar archive');
    }
    let start = at + TAR_BLOCK_BYTES;
    if (isZeros) {
      zeroBlocks++;
      at = start;
      continue;
    }
    const type = String.fromCharCode(header[TYPE]);
    const isExtension = type === 'x' || type === 'X' || type === 'L';
    const ownBytes = DATALESS_TYPES.includes(type) ? 0 : numberIn(header, SIZE);
    const bytes = isExtension || type === 'K' ? ownBytes : (overrides.bytes ?? ownBytes);
    const isSound = hasValidChecksum(header) && Number.isSafeInteger(bytes) && bytes >= 0;
    if (!isSound || zeroBlocks === 1 || (isExtension && bytes > MAX_EXTENSION_BYTES))
      throw damagedArchive(name, `the tar header at byte ${at} is invalid`);
    zeroBlocks = 0;
    for (let continues = type === 'S' && header[SPARSE_HEADER_CONTINUES]; continues; start += TAR_BLOCK_BYTES)
      continues = (await archive.at(start, TAR_BLOCK_BYTES))[SPARSE_MAP_CONTINUES];

    if (isExtension) {
      const data = await archive.at(start, bytes);
      const added = type === 'L' ? { path: textIn(data, [0, bytes]) } : paxOverrides(data);
      if (added === undefined) throw damagedArchive(name, `the pax header at byte ${at} is invalid`);
      overrides = { ...overrides, ...added };
    } else if (type !== 'K') {
      const { path = pathIn(header), isSparse } = overrides;
      overrides = {};
      const isFile = FILE_TYPES.includes(type) && !isSparse;
      const otherKind = isFile ? undefined : (OTHER_KINDS[isSparse ? 'S' : type] ?? 'not a regular file');
      const isIgnored = IGNORED_TYPES.includes(type) || (bytes === 0 && path.endsWith('/'));
      if (!isIgnored) yield { path, otherKind, start, bytes };
    }
    at = start + Math.ceil(bytes / TAR_BLOCK_BYTES) * TAR_BLOCK_BYTES;
  }
}
