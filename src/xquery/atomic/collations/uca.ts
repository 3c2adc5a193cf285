/** The collations of the Unicode Collation Algorithm (F&O 3.1, section 5.3.3), on top of `Intl.Collator`. */

import { compareCodePoints } from '../../../xsd/datatypes.js';
import { failure } from '../../model/errors.js';
import type { Anchor, Collation, Match, Ticker } from './collation.js';
import { OrderLabels } from './order-labels.js';

export const UCA_COLLATION = 'http://www.w3.org/2013/collation/UCA';

type Parameters = ReadonlyMap<string, string>;
type Sensitivity = Intl.CollatorOptions['sensitivity'];
type Compare = (a: string, b: string) => number;

/** The values that are honoured for each parameter, apart from `lang`. */
const SUPPORTED_VALUES: ReadonlyMap<string, RegExp> = new Map([
  ['fallback', /^(yes|no)$/],
  ['strength', /^(primary|secondary|tertiary|quaternary|identical|[1-5])$/],
  ['alternate', /^(non-ignorable|shifted|blanked)$/],
  ['maxVariable', /^punct$/],
  ['backwards', /^no$/],
  ['normalization', /^(yes|no)$/],
  ['caseLevel', /^(yes|no)$/],
  ['caseFirst', /^(upper|lower)$/],
  ['numeric', /^(yes|no)$/],
]);
const STRENGTHS: readonly string[] = ['primary', 'secondary', 'tertiary', 'quaternary', 'identical'];
const SENSITIVITIES: readonly Sensitivity[] = ['base', 'accent'];
/** English has the root order. Without a language, the order would depend on the machine's locale. */
const ROOT_LANGUAGE = 'en';
/** This character sorts after every other. */
const LAST_CHARACTER = '\uffff';
/** A contraction such as the Czech "ch" sorts apart from its own prefixes, which have at most this many letters. */
const LONGEST_CONTRACTION_PREFIX = 2;
const LETTER_WITH_MARKS = /.\p{M}*/suy;

/** Makes the collation, unless its URI has `fallback=no` and asks for something that is not supported. */
export function ucaCollation(uri: string): Collation | undefined {
  const pairs = uri
    .slice(UCA_COLLATION.length + 1)
    .split(';')
    .filter((pair) => pair !== '');
  const asked = new Map(pairs.map((pair) => [pair.split('=')[0], pair.slice(pair.indexOf('=') + 1)]));
  const supported = new Map([...asked].filter(([name, value]) => isSupported(name, value)));
  if (asked.get('fallback') === 'no' && supported.size < asked.size) return undefined;
  return new UcaCollation(uri, supported);
}

function isSupported(name: string, value: string): boolean {
  if (name !== 'lang') return SUPPORTED_VALUES.get(name)?.test(value) ?? false;
  try {
    return Intl.Collator.supportedLocalesOf(value).length > 0;
  } catch {
    return false;
  }
}

function strengthOf(parameters: Parameters): number {
  const strength = parameters.get('strength') ?? 'tertiary';
  return STRENGTHS.indexOf(strength) + 1 || Number(strength);
}

function makeCompare(parameters: Parameters, overrides: Intl.CollatorOptions): Compare {
  const alternate = parameters.get('alternate');
  return new Intl.Collator(parameters.get('lang') ?? ROOT_LANGUAGE, {
    ignorePunctuation: alternate === undefined ? undefined : alternate !== 'non-ignorable',
    caseFirst: parameters.get('caseFirst') as Intl.CollatorOptions['caseFirst'],
    numeric: parameters.get('numeric') === 'yes',
    ...overrides,
  }).compare;
}

/** `Intl.Collator` has the first three levels. The case level, the fourth and the fifth are added as tie-breaks. */
function makeFullCompare(parameters: Parameters): Compare {
  const strength = strengthOf(parameters);
  const sensitivities: Sensitivity[] = [SENSITIVITIES[strength - 1] ?? 'variant'];
  if (parameters.get('caseLevel') === 'yes') {
    if (strength <= 2) sensitivities.push('case');
    else sensitivities.unshift('accent', 'case');
  }
  const levels = sensitivities.map((sensitivity) => makeCompare(parameters, { sensitivity }));
  if (strength >= 4 && parameters.get('alternate') === 'shifted')
    levels.push(makeCompare(parameters, { ignorePunctuation: false }));
  if (strength === 5) levels.push((a, b) => compareCodePoints(a.normalize('NFD'), b.normalize('NFD')));
  return levels.reduce((first, next) => (a, b) => first(a, b) || next(a, b));
}

class UcaCollation implements Collation {
  readonly uri: string;
  readonly isCodepoint = false;
  readonly compare: Compare;
  private readonly parameters: Parameters;
  private readonly labels: OrderLabels;
  private comparePrimary: Compare | undefined;

  constructor(uri: string, parameters: Parameters) {
    this.uri = uri;
    this.parameters = parameters;
    this.compare = makeFullCompare(parameters);
    this.labels = new OrderLabels(this.compare);
  }

  key(text: string): string {
    return this.labels.labelOf(text);
  }

  find(text: string, needle: string, anchor: Anchor, guard: Ticker): Match | undefined {
    if (this.parameters.get('numeric') === 'yes')
      throw failure('FOCH0004', 'a collation with numeric=yes cannot match substrings');
    if (this.isIgnorable(needle)) return { start: 0, end: 0 };
    for (let start = 0; start < text.length; ) {
      guard.tick();
      const next = endOfLetter(text, start);
      if (!this.isIgnorable(text.slice(start, next))) {
        const end = this.endOfMatch(text, start, needle, guard);
        if (end >= 0 && (anchor !== 'end' || this.isIgnorable(text.slice(end)))) return { start, end };
        if (anchor === 'start') return undefined;
      }
      start = next;
    }
    return undefined;
  }

  private isIgnorable(text: string): boolean {
    return this.compare(text, '') === 0;
  }

  /** Gives the end of the shortest match that begins at `start`, or -1. */
  private endOfMatch(text: string, start: number, needle: string, guard: Ticker): number {
    this.comparePrimary ??= makeCompare(this.parameters, { sensitivity: 'base' });
    for (let end = start, misses = 0; end < text.length && misses <= LONGEST_CONTRACTION_PREFIX; ) {
      guard.tick();
      end = endOfLetter(text, end);
      const candidate = text.slice(start, end);
      const order = this.comparePrimary(candidate, needle);
      if (order === 0 && this.compare(candidate, needle) === 0) return end;
      const isPrefix = order <= 0 && this.comparePrimary(needle, candidate + LAST_CHARACTER) <= 0;
      misses = isPrefix ? 0 : misses + 1;
    }
    return -1;
  }
}

function endOfLetter(text: string, start: number): number {
  LETTER_WITH_MARKS.lastIndex = start;
  LETTER_WITH_MARKS.test(text);
  return LETTER_WITH_MARKS.lastIndex;
}
