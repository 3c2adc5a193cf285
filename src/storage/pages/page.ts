/*
 * A file is a whole number of pages:
 *
 *   payload   pageSize - 4 bytes
 *   checksum  u32, little-endian: the CRC-32 of the payload, started from (file salt + page number) mod 2^32
 *
 * The start value makes a sound page fail when it is in the wrong place or the wrong file.
 */
import { crc32 } from 'node:zlib';
import { check } from '../../support/checks.js';

export const CHECKSUM_BYTES = 4;
const MIN_PAGE_SIZE = 512;
const MAX_PAGE_SIZE = 65_536;
export const DEFAULT_PAGE_SIZE = 4096;

export interface FileEntry {
  name: string;
  pages: number;
  salt: number;
}

/** A range of a file's payload, and the number of values in it. */
export type TapeEntry = readonly [offset: number, bytes: number, count: number];

/** A file and the tapes in it, as the manifest lists them. */
export interface TapeFileEntry extends FileEntry {
  tapes: Record<string, TapeEntry>;
}

export function isPageSize(size: number): boolean {
  return (
    Number.isInteger(size) && size >= MIN_PAGE_SIZE && size <= MAX_PAGE_SIZE && (size & (size - 1)) === 0
  );
}

export function checkPageSize(size: number): void {
  check(isPageSize(size), 'the page size', `a power of two from ${MIN_PAGE_SIZE} to ${MAX_PAGE_SIZE}`, size);
}

export function pageChecksum(payload: Uint8Array, salt: number, page: number): number {
  return crc32(payload, (salt + page) >>> 0);
}

/** Whether a whole page, as read from the disk, ends in its checksum. */
export function isSoundPage(bytes: Buffer, salt: number, page: number): boolean {
  const end = bytes.length - CHECKSUM_BYTES;
  return pageChecksum(bytes.subarray(0, end), salt, page) === bytes.readUInt32LE(end);
}
