/*
 * `Intl.Collator` compares strings but gives no sort keys. This file makes them: it keeps the strings seen so far
 * in order, and gives each new one a label between those of its neighbours. A label never changes.
 *
 * A label is a fraction between 0 and 1, written as digits of DIGIT_WIDTH hexadecimal characters each.
 */

interface Entry {
  readonly text: string;
  readonly label: string;
  /** The number of entries that were made before this one. */
  readonly age: number;
}

const DIGIT_WIDTH = 12;
const RADIX = 16 ** DIGIT_WIDTH;
/** A new label stays this near to its newer neighbour, which leaves room for a long sorted run to follow. */
const SHARE_OF_GAP = 2 ** -16;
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
    const label = labelBetween(before, page.at(at) ?? pages.at(pageIndex + 1)?.[0]);
    page.splice(at, 0, { text, label, age: this.count++ });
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

function labelBetween(before: Entry | undefined, after: Entry | undefined): string {
  const isAscending = (before?.age ?? -1) >= (after?.age ?? -1);
  let upperBound = after?.label;
  for (let label = ''; ; ) {
    const low = digitAt(before?.label ?? '', label.length);
    const high = upperBound === undefined ? RADIX : digitAt(upperBound, label.length);
    if (high - low > 1) {
      const step = Math.min(LONGEST_STEP, Math.ceil((high - low) * SHARE_OF_GAP));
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
