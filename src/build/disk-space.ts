/** Warns before a build if the disk is plainly too small. Every figure is on the low side of real data's. */

import fs from 'node:fs';
import type { NamedInput } from '../input/sources/inputs.js';
import { formatBytes } from '../support/format.js';
import { textBytesOf } from './threads/runs.js';

/** The report that a store's disk has less room than a build is likely to need. */
export interface LowDisk {
  /** A low estimate of the bytes that the build needs, temporary files included. */
  neededBytes: number;
  /** The bytes that are free on the store's disk. */
  freeBytes: number;
  /** Gives both figures, and says what to do. */
  message: string;
}

const XML_PER_GZIPPED_BYTE = 3;
const STORE_PER_XML_BYTE = 0.3;
const TEXT_INDEX_PER_XML_BYTE = 0.2;
/** Scratch files last while one part is built, and some part holds at least the largest document. */
const SCRATCH_PER_XML_BYTE = 0.5;
/** A document larger than this may be cut into several parts. */
const LARGEST_PART_BYTES = 2 ** 34;

/** Calls `onLowDisk` if the inputs are unlikely to fit in `folder`. Streams have no size, and count as empty. */
export function checkDiskSpace(
  folder: string,
  inputs: readonly NamedInput[],
  onLowDisk: (report: LowDisk) => void = warnOfLowDisk,
  hasTextIndex = false,
): void {
  let total = 0;
  let largest = 0;
  for (const input of inputs) {
    const bytes = textBytesOf(input, XML_PER_GZIPPED_BYTE);
    total += bytes;
    // The members of a compressed tar archive may all be small.
    if (!input.tar) largest = Math.max(largest, bytes);
  }
  const scratchBytes = Math.min(largest, LARGEST_PART_BYTES) * SCRATCH_PER_XML_BYTE;
  const neededBytes = Math.round(
    total * (STORE_PER_XML_BYTE + (hasTextIndex ? TEXT_INDEX_PER_XML_BYTE : 0)) + scratchBytes,
  );
  const freeBytes = freeBytesAt(folder);
  if (freeBytes >= neededBytes) return;
  const message =
    `the disk of ${folder} has ${formatBytes(freeBytes)} free, and this build is likely to need ${formatBytes(neededBytes)} or more\n` +
    'The build goes on. If the disk fills, it fails and changes nothing. Free some space, or put the store on another disk.';
  onLowDisk({ neededBytes, freeBytes, message });
}

/** Some file systems refuse the question, or report a size of zero. Those are taken to have room. */
function freeBytesAt(folder: string): number {
  try {
    const { blocks, bavail, bsize } = fs.statfsSync(folder);
    return blocks > 0 ? bavail * bsize : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

function warnOfLowDisk({ message }: LowDisk): void {
  process.emitWarning(`xmltape: ${message}`, { code: 'XMLTAPE_LOW_DISK' });
}
