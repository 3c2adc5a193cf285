import { Slice } from '../../../storage/pages/tape.js';
import { IntList } from '../../../storage/spill/int-list.js';
import { DecimalText, POWERS_OF_TEN } from '../../../tapes/values/decimals.js';
import { isOutside, OUTSIDE, type Stripe } from '../../../tapes/values/stripes.js';
import { type ClusterValues, EntryList } from '../../../tapes/values/values.js';
import { seek, shifted, union } from '../../ids.js';
import type { Rows } from '../rows.js';
import { Workspace } from '../workspace.js';
import type { ConditionForm, ValueCondition } from './conditions.js';
import { judgeEntries } from './judge-entries.js';

/** Reading one row's value costs about as much as testing this many entries in bulk. */
const ENTRIES_PER_READ = 6;
/** So few rows are read one by one, whatever the encoding. */
const FEW_ROWS = 8;
/** One search among codes that ascend costs about as much as testing this many rows. */
const ROWS_PER_SEARCH = 32;

/** The codes from `least` to `greatest`. The range is empty if `least` is the greater. */
interface CodeRange {
  readonly least: number;
  readonly greatest: number;
}

type OneOf = Extract<ConditionForm, { kind: 'one-of' }>;

/** Finds the first integer below `end` for which `holds` is true, or `end`. It must stay true from there on. */
function firstWhere(end: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = end; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The memory that a scan works in, which one scan after another can use. */
export class ScanSpace {
  readonly entries: EntryList = new EntryList();
  /** The rows that have passed, and those whose value is OUTSIDE and so has not been tested. Both ascend. */
  readonly passed: IntList = new IntList();
  readonly outside: IntList = new IntList();
}

const codesOfRows: Workspace = new Workspace();

/** Tests the rows of one cluster, stripe by stripe, in the quickest way that each encoding allows. */
export class StripeScan {
  private readonly passed: IntList;
  private readonly outside: IntList;
  private readonly column: ClusterValues;
  private readonly condition: ValueCondition;
  private readonly entries: EntryList;
  private readonly value: Slice = new Slice();

  constructor(column: ClusterValues, condition: ValueCondition, { entries, passed, outside }: ScanSpace) {
    this.column = column;
    this.condition = condition;
    this.entries = entries;
    this.passed = passed;
    this.outside = outside;
    passed.length = 0;
    outside.length = 0;
  }

  /** `rows` must all be in the stripe, and after those of any earlier call. */
  scan(stripe: Stripe, rows: Rows): void {
    if (stripe.outside === stripe.to - stripe.from) this.outside.append(rows.toArray());
    else if (rows.count <= FEW_ROWS) this.testEach(rows);
    else if (stripe.encoding === 'plain') this.scanPlain(stripe, rows);
    else if (stripe.encoding === 'dictionary') this.scanDictionary(stripe, rows);
    else this.scanNumbers(stripe, rows);
  }

  testEach(rows: Rows): void {
    for (let i = 0; i < rows.count; i++) this.test(rows.at(i), this.passed);
  }

  private test(row: number, passed: IntList): void {
    const { value } = this;
    if (!this.column.read(row, value)) this.outside.push(row);
    else if (this.condition.passes(value.bytes, value.from, value.to)) passed.push(row);
  }

  private scanPlain(stripe: Stripe, rows: Rows): void {
    const { condition, entries, passed } = this;
    const span = rows.to - rows.from;
    if (rows.count * ENTRIES_PER_READ < span) {
      this.testEach(rows);
      return;
    }
    this.column.loadEntries(stripe, rows.from - stripe.from, rows.to - stripe.from, entries);
    const indexes = rows.list && (shifted(rows.list, -rows.from) as Int32Array);
    const verdicts = judgeEntries(entries, span, condition, indexes);
    for (let at = verdicts.indexOf(1), next = 0; at >= 0; at = verdicts.indexOf(1, at + 1)) {
      if (indexes) next = seek(indexes, at, next);
      if (!indexes || indexes[next] === at) passed.push(rows.from + at);
    }
    const { bytes, offsets } = entries;
    for (let i = 0; i < rows.count && stripe.outside > 0; i++) {
      const entry = indexes ? indexes[i] : i;
      if (isOutside(bytes, offsets[entry], offsets[entry + 1])) this.outside.push(rows.from + entry);
    }
  }

  private scanDictionary(stripe: Stripe, rows: Rows): void {
    const range = this.entriesInRange(stripe);
    if (!range && rows.count * ENTRIES_PER_READ < stripe.entries) {
      this.testEach(rows);
      return;
    }
    if (range) this.selectCodes(stripe, rows, range, this.passed);
    else this.selectByVerdicts(stripe, rows);
    if (stripe.outside === 0) return;
    const code = this.firstEntryFrom(stripe, OUTSIDE);
    this.selectCodes(stripe, rows, { least: code, greatest: code }, this.outside);
  }

  /** The entries are sorted, so those that equal a string or start with one are found by binary search. */
  private entriesInRange(stripe: Stripe): CodeRange | undefined {
    const { condition, column, value } = this;
    const { form } = condition;
    const [wanted] =
      form.kind === 'prefix'
        ? [form.needle]
        : form.kind === 'one-of' && form.count === 1
          ? form.values()
          : [];
    if (!wanted) return undefined;
    const least = this.firstEntryFrom(stripe, wanted);
    const fails = (index: number): boolean => {
      const { bytes, from, to } = column.entry(stripe, least + index, value);
      return !condition.passes(bytes, from, to);
    };
    const most = stripe.entries - least;
    return {
      least,
      greatest: least - 1 + firstWhere(form.kind === 'prefix' ? most : Math.min(most, 1), fails),
    };
  }

  private firstEntryFrom(stripe: Stripe, wanted: Buffer): number {
    return firstWhere(
      stripe.entries,
      (index) => this.column.entry(stripe, index, this.value).compare(wanted) >= 0,
    );
  }

  private selectByVerdicts(stripe: Stripe, rows: Rows): void {
    const { passed, entries } = this;
    this.column.loadEntries(stripe, 0, stripe.entries, entries);
    const verdicts = judgeEntries(entries, stripe.entries, this.condition, undefined);
    const least = verdicts.indexOf(1);
    if (least < 0) return;
    const greatest = verdicts.lastIndexOf(1);
    if (!verdicts.subarray(least, greatest).includes(0)) {
      this.selectCodes(stripe, rows, { least, greatest }, passed);
      return;
    }
    const codes = rows.read(this.column.codes, codesOfRows);
    passed.reserve(codes.length);
    passed.length = appendPassing(rows, codes, verdicts, passed.items, passed.length);
  }

  private scanNumbers(stripe: Stripe, rows: Rows): void {
    const { form } = this.condition;
    const ranges =
      form.kind === 'one-of' ? codesOfFewValues(stripe, rows, form) : this.numbersInRange(stripe);
    if (!ranges) {
      if (form.kind === 'one-of') this.testLikelyNumbers(stripe, rows, form);
      else this.testEach(rows);
      return;
    }
    const numbers = stripe.entries === 0 ? this.passed : new IntList();
    for (const range of ranges) this.selectCodes(stripe, rows, range, numbers);
    if (stripe.entries === 0) return;
    const [others, passingOthers] = [new IntList(), new IntList()];
    this.selectCodes(stripe, rows, { least: stripe.span, greatest: stripe.span + stripe.entries }, others);
    for (let i = 0; i < others.length; i++) this.test(others.items[i], passingOthers);
    this.passed.append(union(numbers.view(), passingOthers.view()));
  }

  /** Only a row whose number is in the set needs its text written out and compared. */
  private testLikelyNumbers({ least, span, scale }: Stripe, rows: Rows, form: OneOf): void {
    for (let i = 0; i < rows.count; i++) {
      const code = this.column.codes.get(rows.at(i));
      if (code >= span || form.hasNumber((least + code) / POWERS_OF_TEN[scale]))
        this.test(rows.at(i), this.passed);
    }
  }

  /** A code's number never falls as the code rises, so the codes that pass a comparison are a range. */
  private numbersInRange(stripe: Stripe): CodeRange[] | undefined {
    const { form } = this.condition;
    const { least, span } = stripe;
    if (form.kind !== 'number') return undefined;
    const { operator, bound } = form;
    if (Number.isNaN(bound)) return [];
    // Both operands are exact, so the quotient is the same double that parsing the text gives.
    const numberOf = (code: number): number => (least + code) / POWERS_OF_TEN[stripe.scale];
    const firstAtBound = firstWhere(span, (code) => numberOf(code) >= bound);
    const firstAbove = firstWhere(span, (code) => numberOf(code) > bound);
    return [
      {
        least: operator[0] === '<' ? 0 : operator === '>' ? firstAbove : firstAtBound,
        greatest: (operator[0] === '>' ? span : operator === '<' ? firstAtBound : firstAbove) - 1,
      },
    ];
  }

  private selectCodes(stripe: Stripe, rows: Rows, { least, greatest }: CodeRange, found: IntList): void {
    if (least > greatest) return;
    const { codes } = this.column;
    if (stripe.isAscending) {
      const from = codes.search(least, rows.from, rows.to);
      found.append(rows.between(from, codes.search(greatest + 1, from, rows.to)).toArray());
    } else if (rows.list) {
      selectListed(codes, rows.list, least, greatest, found);
    } else {
      codes.selectBetween(rows.from, rows.to, least, greatest, found);
    }
  }
}

/** Gives the codes of the wanted values in ascending order, if looking for each is quicker than one pass. */
function codesOfFewValues(stripe: Stripe, rows: Rows, form: OneOf): CodeRange[] | undefined {
  if (form.count > 1 && !(stripe.isAscending && form.count * ROWS_PER_SEARCH <= rows.count)) return undefined;
  const decimal = new DecimalText();
  return Array.from(form.values(), (text) =>
    decimal.parse(text, 0, text.length) ? decimal.scaledFor(stripe) - stripe.least : Number.NaN,
  )
    .filter((code) => code >= 0 && code < stripe.span)
    .sort((a, b) => a - b)
    .map((code) => ({ least: code, greatest: code }));
}

function selectListed(
  codes: ClusterValues['codes'],
  list: Int32Array,
  least: number,
  greatest: number,
  found: IntList,
): void {
  for (let i = 0; i < list.length; i++) {
    const code = codes.get(list[i]);
    if (code >= least && code <= greatest) found.push(list[i]);
  }
}

/** Writes each row from `items[start]` on, counts only those whose code passes, and returns where they end. */
function appendPassing(
  { from, list }: Rows,
  codes: Int32Array,
  verdicts: Uint8Array,
  items: Int32Array,
  start: number,
): number {
  let end = start;
  for (let i = 0; i < codes.length; i++) {
    items[end] = list ? list[i] : from + i;
    end = (end + (verdicts[codes[i]] & 1)) | 0;
  }
  return end;
}
