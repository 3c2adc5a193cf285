/*
 * Lists the members of a zip file. Numbers are little-endian, and the file is laid out like this:
 *
 *   for each member: a local header, the data, and perhaps a data descriptor
 *   the directory: a header for each member
 *   for zip64: a wider end record, and a locator that points to it
 *   the end record, which locates the directory
 *
 * Sizes and CRCs are taken from the directory, so data descriptors need no reading. No checksum covers the
 * directory, so it is checked against the end record and the local headers.
 */

import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { XmlTapeError } from '../../support/errors.js';
import { shellPath } from '../../support/format.js';
import type { Entry } from './entries.js';
import type { FileWindow } from './file-window.js';
import { damagedArchive, STORED, type StoredRange } from './member.js';

// Each record's signature, fixed length, and the offsets of its fields.
const END = { signature: 0x06054b50, length: 22, disk: 4, count: 10, size: 12, start: 16, commentLength: 20 };
const LOCATOR = { signature: 0x07064b50, length: 20, start: 8, diskCount: 16 };
const END_64 = { signature: 0x06064b50, length: 56, count: 32, size: 40, start: 48 };
const LOCAL = { signature: 0x04034b50, length: 30, nameLength: 26, extraLength: 28 };
const HEADER = {
  signature: 0x02014b50,
  length: 46,
  flags: 8,
  method: 10,
  crc: 16,
  storedBytes: 20,
  bytes: 24,
  nameLength: 28,
  extraLength: 30,
  commentLength: 32,
  unixMode: 40,
  localStart: 42,
};

const ENCRYPTED_FLAG = 1;
const ZIP64_FIELD = 0x0001;
const UNICODE_PATH_FIELD = 0x7075;
/** A size or an offset with this value is in the zip64 field. */
const IN_ZIP64_FIELD = 0xffffffff;
const FILE_TYPE_MASK = 0o170000;
const LINK_TYPE = 0o120000;
const MAX_COMMENT_BYTES = 0xffff;

export interface ZipEntry extends Entry {
  readonly range: StoredRange;
}

interface Directory {
  start: number;
  size: number;
  count: number;
}

function readUint64(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

function findExtraField(fields: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= fields.length; ) {
    const end = at + 4 + fields.readUInt16LE(at + 2);
    if (fields.readUInt16LE(at) === id) return fields.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}

/** Many programs write UTF-8 without setting its flag, so code page 437 is only for a name that is not UTF-8. */
async function decodePath(raw: Buffer, fields: Buffer): Promise<string> {
  // This field holds a version byte, the CRC of the name that it replaces, and the name.
  const unicode = findExtraField(fields, UNICODE_PATH_FIELD);
  if (unicode && unicode.length > 5 && unicode.readUInt32LE(1) === crc32(raw))
    return unicode.toString('utf8', 5);
  return isUtf8(raw) ? raw.toString() : (await import('iconv-lite')).default.decode(raw, 'cp437');
}

/** Returns the offset of the end record, if there is one. A comment follows it, so it is searched for. */
function findEnd(file: FileWindow): number | undefined {
  const tailStart = Math.max(0, file.size - END.length - MAX_COMMENT_BYTES);
  const tail = file.at(tailStart, file.size - tailStart);
  for (let at = tail.length - END.length; at >= 0; at--) {
    if (tail.readUInt32LE(at) !== END.signature) continue;
    // Other bytes after the comment mean that this record ends a zip file that is stored inside a cut one.
    const commentEnd = at + END.length + tail.readUInt16LE(at + END.commentLength);
    if (commentEnd <= tail.length && tail.subarray(commentEnd).every((byte) => byte <= 0x20))
      return tailStart + at;
  }
  return undefined;
}

/** The last volume of a split archive and a self-extracting archive show only at their end that they are zip files. */
export function endsAsZip(file: FileWindow): boolean {
  return findEnd(file) !== undefined;
}

export class ZipFile {
  private readonly directory: FileWindow;
  private readonly members: FileWindow;
  private readonly name: string;

  constructor(file: FileWindow, name: string) {
    this.directory = file;
    this.members = file.another();
    this.name = name;
  }

  /** Returns every entry but the folders, in the directory's order. */
  async entries(): Promise<ZipEntry[]> {
    const { start, size, count } = this.findDirectory();
    const entries: ZipEntry[] = [];
    const spans: [start: number, end: number][] = [[start, start + size]];
    let at = start;
    while (at < start + size) {
      const header = this.record(this.directory, at, HEADER, 'a header of its directory');
      const nameLength = header.readUInt16LE(HEADER.nameLength);
      const restLength = nameLength + header.readUInt16LE(HEADER.extraLength);
      const rest = this.directory.at(at + HEADER.length, restLength);
      at += HEADER.length + restLength + header.readUInt16LE(HEADER.commentLength);
      const [rawPath, fields] = [rest.subarray(0, nameLength), rest.subarray(nameLength)];
      const { range, localStart } = this.locate(header, rawPath, fields);
      spans.push([localStart, range.start + range.storedBytes]);
      const path = (await decodePath(rawPath, fields)).replaceAll('\\', '/');
      const isLink =
        (header.readUInt16LE(HEADER.unixMode) & FILE_TYPE_MASK) === LINK_TYPE && range.method === STORED;
      if (!path.endsWith('/') || range.bytes > 0)
        entries.push({ path, range, otherKind: isLink ? 'link' : undefined });
    }
    // A program that lacks zip64 lets the count of 16 bits wrap around.
    if (at !== start + size || (spans.length - 1 - count) % 2 ** 16 !== 0)
      throw damagedArchive(this.name, 'its directory is not of the stated size');
    // Members that share their data would let a small file expand without limit.
    spans.sort(([a], [b]) => a - b);
    if (spans.some(([, end], i) => end > (spans[i + 1]?.[0] ?? this.directory.size)))
      throw damagedArchive(this.name, 'its members overlap');
    return entries;
  }

  private record(
    file: FileWindow,
    at: number,
    layout: { signature: number; length: number },
    noun: string,
  ): Buffer {
    const bytes = file.at(at, layout.length);
    if (bytes.length === layout.length && bytes.readUInt32LE(0) === layout.signature) return bytes;
    throw damagedArchive(this.name, `${noun} is missing at byte ${at}`);
  }

  private findDirectory(): Directory {
    const file = this.directory;
    const endStart = findEnd(file);
    if (endStart === undefined) throw damagedArchive(this.name, 'it does not end in a zip directory');
    const end = file.at(endStart, END.length);
    const locator = file.at(Math.max(0, endStart - LOCATOR.length), LOCATOR.length);
    const isZip64 = locator.readUInt32LE(0) === LOCATOR.signature;
    if (isZip64 ? locator.readUInt32LE(LOCATOR.diskCount) > 1 : end.readUInt16LE(END.disk) > 0) {
      throw new XmlTapeError(
        'INPUT_UNREADABLE',
        `cannot read ${this.name}: it is one volume of a split zip archive\n` +
          `Join the volumes first: zip -s 0 ${shellPath(file.path)} --out whole.zip`,
      );
    }
    const wideStart = isZip64 ? readUint64(locator, LOCATOR.start) : undefined;
    const wide =
      wideStart === undefined ? undefined : this.record(file, wideStart, END_64, 'its zip64 record');
    const start = wide ? readUint64(wide, END_64.start) : end.readUInt32LE(END.start);
    const size = wide ? readUint64(wide, END_64.size) : end.readUInt32LE(END.size);
    if (start + size !== (wideStart ?? endStart))
      throw damagedArchive(this.name, 'its directory is not at the stated place');
    return { start, size, count: wide ? readUint64(wide, END_64.count) : end.readUInt16LE(END.count) };
  }

  private locate(
    header: Buffer,
    rawPath: Buffer,
    fields: Buffer,
  ): { range: StoredRange; localStart: number } {
    let wide = findExtraField(fields, ZIP64_FIELD);
    // The zip64 field holds only the values that did not fit, in this order.
    const [bytes, storedBytes, localStart] = [HEADER.bytes, HEADER.storedBytes, HEADER.localStart].map(
      (field) => {
        const narrow = header.readUInt32LE(field);
        if (narrow !== IN_ZIP64_FIELD || wide === undefined || wide.length < 8) return narrow;
        const value = readUint64(wide, 0);
        wide = wide.subarray(8);
        return value;
      },
    );
    const local = this.record(this.members, localStart, LOCAL, "a member's header");
    const nameLength = local.readUInt16LE(LOCAL.nameLength);
    const spelling = (path: Buffer): string => path.toString('latin1').replaceAll('\\', '/');
    if (spelling(this.members.at(localStart + LOCAL.length, nameLength)) !== spelling(rawPath))
      throw damagedArchive(this.name, `the member at byte ${localStart} has another name in the directory`);
    const range: StoredRange = {
      file: this.members.path,
      start: localStart + LOCAL.length + nameLength + local.readUInt16LE(LOCAL.extraLength),
      storedBytes,
      bytes,
      method: header.readUInt16LE(HEADER.method),
      crc: header.readUInt32LE(HEADER.crc),
      isEncrypted: (header.readUInt16LE(HEADER.flags) & ENCRYPTED_FLAG) !== 0,
    };
    return { range, localStart };
  }
}
