/*
 * `Intl.Collator` compares strings but gives no sort keys. This file makes them: it keeps the strings seen so far
 * in order, and gives each new one a label between those of its neighbours. A label never changes.
 *
 * A label is a fraction between 0 and 1, written as digits of DIGIT_WIDTH hexadecimal characters each. Labels
 * stay short for sorted and for shuffled strings. They grow by a bit each if strings close in from both sides.
 */

interface Entry {
  readonly text: string;
  readonly label: string;
  /** The number of entries that were made before this one. */
  readonly age: number;
  /** Whether the newer of the entry's two neighbours came before it when it was made. */
  readonly isAscending: boolean;
}

const DIGIT_WIDTH = 12;
const RADIX = 16 ** DIGIT_WIDTH;
/** A label in a sorted run stays this near to the last one, which leaves room for the rest of the run. */
const SHARE_OF_GAP = 2 ** -12;
const LONGEST_STEP = 2 ** 24;
const LONGEST_PAGE = 512;

export class OrderLabels {
  private readonly compare: (a: string, b: string) => number;
  /** The entries in order. They are split into pages so that an insertion moves few of them. */
  private readonly pages: Entry[][] = [[]];
  private count = 0;

  constructor(compare: (a: string, b: string) => number) {
    this.compare = compare;
  }

  labelOf(text: string): string {
    const { pages, compare } = this;
    const pageIndex = firstWhere(pages.length - 1, (i) => compare(pages[i + 1][0].text, text) > 0);
    const page = pages[pageIndex];
    const at = firstWhere(page.length, (i) => compare(page[i].text, text) > 0);
    const before = at > 0 ? page[at - 1] : undefined;
    if (before && compare(before.text, text) === 0) return before.label;
    const after = page.at(at) ?? pages.at(pageIndex + 1)?.[0];
    const isAscending = (before?.age ?? -1) >= (after?.age ?? -1);
    const label = labelBetween(before, after, isAscending);
    page.splice(at, 0, { text, label, age: this.count++, isAscending });
    if (page.length > LONGEST_PAGE) pages.splice(pageIndex + 1, 0, page.splice(LONGEST_PAGE / 2));
    return label;
  }
}

/** Finds the first index below `length` that passes a test which all later ones pass too, or else `length`. */
function firstWhere(length: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function labelBetween(before: Entry | undefined, after: Entry | undefined, isAscending: boolean): string {
  const isInRun = (isAscending ? before : after)?.isAscending === isAscending;
  let upperBound = after?.label;
  for (let label = ''; ; ) {
    const low = digitAt(before?.label ?? '', label.length);
    const high = upperBound === undefined ? RADIX : digitAt(upperBound, label.length);
    if (high - low > 1) {
      const gap = high - low;
      const step = isInRun ? Math.min(LONGEST_STEP, Math.ceil(gap * SHARE_OF_GAP)) : Math.floor(gap / 2);
      return label + spellDigit(isAscending ? low + step : high - step);
    }
    label += spellDigit(low);
    if (high > low) upperBound = undefined;
  }
}

function digitAt(label: string, offset: number): number {
  return offset < label.length ? Number.parseInt(label.slice(offset, offset + DIGIT_WIDTH), 16) : 0;
}

function spellDigit(digit: number): string {
  return digit.toString(16).padStart(DIGIT_WIDTH, '0');
}
