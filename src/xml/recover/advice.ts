// Tells the faults that `recover` would repair from the rest, so that only those suggest it.

import type { TextWindow } from '../bytes/text-window.js';
import { hasAt, isIllegalControl } from '../characters.js';
import { Fault, RepairableFault } from '../fault.js';

/** For a fault that the scanner found in this window. */
export function wouldRepair(fault: Fault, { bytes, end }: TextWindow): boolean {
  if (fault instanceof RepairableFault) return true;
  return fault.place === undefined && fault.at < end && isIllegalControl(bytes[fault.at]);
}

/** A fault in the markup at `at`, which went wrong at the byte `culprit`. */
export function brokenMarkup(at: number, message: string, culprit: number | undefined): Fault {
  const isRepairable = culprit !== undefined && isIllegalControl(culprit);
  return isRepairable ? new RepairableFault(at, message) : new Fault(at, message);
}

/** The first byte from `at` on that agrees with none of the openers. None of them may lie there whole. */
export function firstMismatch(bytes: Buffer, at: number, openers: Buffer[]): number {
  let length = 0;
  while (openers.some((opener) => hasAt(bytes, at, opener.subarray(0, length + 1)))) length++;
  return bytes[at + length];
}
