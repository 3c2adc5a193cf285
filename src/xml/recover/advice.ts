// Tells whether `recover` would get past a fault that the scanner found without it.

import { AMPERSAND, hasAt, isIllegalControl } from '../characters.js';
import { Fault, RepairableFault } from '../fault.js';
import type { Scanner } from '../scan/scanner.js';
import { isNoncharacterAt } from '../syntax/legal-characters.js';
import { isEntityReference, referenceEnd } from '../syntax/references.js';
import { XML_DECLARATION } from '../syntax/sections.js';
import { entityRepair } from './references.js';
import { Repairer } from './repairer.js';
import { startTagFollows, TRIAL_BYTES } from './stray-text.js';

const REPAIRS = '; --recover repairs this';

/** Whether the advice for a fault depends on the text after it, which the caller should add to the window. */
export function needsTrial(fault: unknown, scanner: Scanner): boolean {
  if (!(fault instanceof Fault) || fault instanceof RepairableFault || fault.place !== undefined)
    return false;
  return fault.code === 'XML_MALFORMED' && (scanner.mayBeStrayText(fault.at) || scanner.isBeforeRecords);
}

/** Returns the end of the fault's message: what `--recover` would do, or nothing if it would not help. */
export function recoverAdvice(fault: Fault, scanner: Scanner): string {
  if (fault instanceof RepairableFault) return REPAIRS;
  const { at } = fault;
  const { bytes, end } = scanner.window;
  if (fault.place !== undefined || at >= end) return '';
  if (isIllegalControl(bytes[at]) || isNoncharacterAt(bytes, at)) return REPAIRS;
  if (fault.code !== 'XML_MALFORMED') return '';
  if (scanner.mayBeStrayText(at))
    return strayTextAdvice(bytes.subarray(at, Math.min(end, at + TRIAL_BYTES)), scanner.sawRoot);
  const next = bytes[at] === AMPERSAND ? referenceEnd(bytes, at, end) : -1;
  if (next > at && isEntityReference(bytes, at) && fault.message.includes('the entity &'))
    return entityRepair(bytes, at, next, scanner.dtd) === undefined ? '' : "; --recover reads it as HTML's";
  // In a record, a declaration begins a whole document, which `--recover` alone would drop with the record.
  if (scanner.isAmongRecords && hasAt(bytes, at, XML_DECLARATION.opener))
    return '; --multi --recover reads the documents, and drops the text around them';
  const hasRecords = scanner.isAmongRecords || (scanner.isBeforeRecords && startTagFollows(bytes, at, end));
  return hasRecords ? '; --recover drops the malformed record and keeps the rest' : '';
}

/** Tries the repair on the text from the fault on, which fails if no root follows, or a second one does. */
function strayTextAdvice(text: Buffer, isAfterRoot: boolean): string {
  const repairer = new Repairer({ documentPath: undefined, dtd: undefined, cache: new Map() }, () => {});
  if (isAfterRoot) repairer.push(Buffer.from('<root/>'));
  repairer.push(text);
  repairer.end('', false);
  if (repairer.sawSecondDocument) return '; --multi --recover drops this text and reads each document';
  return repairer.sawRoot && !repairer.hasGivenUp ? '; --recover drops this text' : '';
}
