/** Compiles the patterns of `matches`, `replace`, `tokenize` and `analyze-string`, and runs their searches. */

import { BoundedRegex } from '../../../support/bounded-match.js';
import { InvalidRegex, type TranslatedRegex, translateRegex } from '../../../xsd/regex.js';
import { failure } from '../../model/errors.js';
import type { Guard } from '../../runtime/context.js';
import { describeItem } from '../../values/describe.js';

/** Takes a match's offsets. A search for plain text has no groups to give. */
export type MatchVisitor = (start: number, end: number, groups: RegExpExecArray | undefined) => void;

const MOST_KEPT_PATTERNS = 256;
const patterns = new Map<string, Pattern>();

export class Pattern {
  readonly flags: string;
  readonly groupParents: readonly number[];
  private readonly source: string;
  private readonly regex: RegExp;
  private readonly literal: string | undefined;
  private readonly searcher: BoundedRegex;
  /** This searcher also gives the offsets of groups, which makes it slower. */
  private groupSearcher: BoundedRegex | undefined;
  private matchesEmpty: boolean | undefined;

  constructor(source: string, flags: string, { regex, literal, groupParents }: TranslatedRegex) {
    this.source = source;
    this.flags = flags;
    this.regex = regex;
    this.literal = literal;
    this.groupParents = groupParents;
    this.searcher = new BoundedRegex(new RegExp(regex, `${regex.flags}g`));
  }

  test(text: string, guard: Guard): boolean {
    if (this.literal !== undefined) return text.includes(this.literal);
    try {
      return this.searcher.test(text, guard);
    } catch (error) {
      throw asLimitError(error);
    }
  }

  /** Visits the matches from left to right. The time limit may stop `visit` anywhere. */
  forEachMatch(text: string, guard: Guard, visit: MatchVisitor, needsGroupOffsets = false): void {
    this.matchesEmpty ??= this.test('', guard);
    if (this.matchesEmpty)
      throw failure(
        'FORX0003',
        `the pattern, ${describeItem(this.source)}, matches an empty string`,
        'Make it match at least one character, as with + in place of *.',
      );
    const { literal } = this;
    if (literal !== undefined) {
      for (let at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + literal.length)) {
        guard.tick();
        visit(at, at + literal.length, undefined);
      }
      return;
    }
    try {
      this.searcherFor(needsGroupOffsets).search(text, guard, (regex) => {
        for (let match = regex.exec(text); match; match = regex.exec(text)) {
          guard.tick();
          visit(match.index, regex.lastIndex, match);
        }
      });
    } catch (error) {
      throw asLimitError(error);
    }
  }

  private searcherFor(needsGroupOffsets: boolean): BoundedRegex {
    if (!needsGroupOffsets) return this.searcher;
    this.groupSearcher ??= new BoundedRegex(new RegExp(this.regex, `${this.regex.flags}gd`));
    return this.groupSearcher;
  }
}

/** The JavaScript engine compiles a pattern when it first runs, and only then finds that it is too large. */
function asLimitError(error: unknown): unknown {
  if (!(error instanceof SyntaxError)) return error;
  return failure('XPDY0130', 'the regular expression is too large to compile', 'Split it into several.');
}

export function compilePattern(source: string, flags: string): Pattern {
  const kept = patterns.get(source);
  if (kept?.flags === flags) return kept;
  // The same text with other flags is kept under a second key. No string of a query holds a NUL.
  const key = kept ? `${flags}\0${source}` : source;
  const pattern = patterns.get(key) ?? new Pattern(source, flags, translate(source, flags));
  if (patterns.size >= MOST_KEPT_PATTERNS) patterns.clear();
  patterns.set(key, pattern);
  return pattern;
}

function translate(source: string, flags: string): TranslatedRegex {
  const translated = translateRegex(source, flags);
  if (!(translated instanceof InvalidRegex)) return translated;
  if (translated.part === 'flags')
    throw failure('FORX0001', translated.reason, 'The flags are i, m, s, x and q.');
  throw failure('FORX0002', `${describeItem(source)} is not a regular expression: ${translated.reason}`);
}
