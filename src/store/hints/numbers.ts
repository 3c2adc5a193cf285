/** Finds values that XPath 1.0 turns into NaN or rounds: dates, exponents and long integers. */

import { isConstant, operandsOf } from '../../xpath/analysis.js';
import type { CompareExpr, Comparison, Expr } from '../../xpath/ast.js';
import { parseNumber } from '../../xpath/number.js';
import { shorten } from '../../xpath/syntax-errors.js';
import { isEquality, mirrored } from '../../xpath/values.js';
import type { Sampler } from './sampler.js';
import { type Correction, type Edit, routeOf, type Site, type WrittenQuery } from './written-query.js';

/** Matches a year and month, or a date with an optional time. The group omits fractions and the time zone. */
const DATE =
  /^(\d{4}[-/]\d\d|\d{4}[-/.]\d\d[-/.]\d\d(?:[T ]\d\d(?::\d\d){0,2})?)(?:(?<=:\d\d)\.\d+)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?$/;
const TIME = /^(\d\d(?::\d\d){1,2})(?:\.\d+)?Z?$/;
const EXPONENT = /^[+-]?(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+$/;
const NUMBER_FUNCTIONS = ['number', 'floor', 'ceiling', 'round'];
const AGGREGATES = ['sum', 'min', 'max', 'avg'];
/** A long integer is compared in two halves. Both are exact up to 24 digits in all. */
const LOW_DIGITS = 9;
const MOST_DIGITS = 24;

/** A comparison, arranged as `subject operator bound`. */
interface Test {
  readonly site: Site;
  readonly subject: Expr;
  readonly operator: Comparison;
  readonly bound: Expr;
}

export function correctNumbers(query: WrittenQuery, sampler: Sampler): Correction[] {
  const checker = new NumberChecker(query, sampler);
  return query.sites.flatMap((site) =>
    site.expr.kind === 'compare' ? checker.comparison(site, site.expr) : checker.calculation(site),
  );
}

class NumberChecker {
  private readonly query: WrittenQuery;
  private readonly sampler: Sampler;

  constructor(query: WrittenQuery, sampler: Sampler) {
    this.query = query;
    this.sampler = sampler;
  }

  comparison(site: Site, { operator, left, right }: CompareExpr): Correction[] {
    const { query } = this;
    const isFixed = (expr: Expr): boolean => query.typeOf(expr) !== 'nodes' && isConstant(expr);
    const test: Test =
      isFixed(left) && !isFixed(right)
        ? { site, subject: right, operator: mirrored(operator), bound: left }
        : { site, subject: left, operator, bound: right };
    const types = [query.typeOf(left), query.typeOf(right)];
    if (types.includes('boolean') || (isEquality(operator) && !types.includes('number'))) return [];
    const found = this.date(test) ?? this.longInteger(test) ?? this.word(test) ?? this.exponentInTest(test);
    return found ? [found] : this.exponentsIn(site, [left, right]);
  }

  calculation(site: Site): Correction[] {
    const { expr } = site;
    const name = expr.kind === 'call' ? expr.name : expr.kind;
    if (name === 'arithmetic' || name === 'negate') return this.exponentsIn(site, operandsOf(expr));
    if (expr.kind !== 'call') return [];
    if (AGGREGATES.includes(name)) {
      const reason = this.exponentReason(site, expr.args[0]);
      return reason ? [{ reason: `${reason}, so ${name}() gives NaN`, edits: [] }] : [];
    }
    if (!NUMBER_FUNCTIONS.includes(name)) return [];
    if (name !== 'number') return this.exponentsIn(site, expr.args);
    const reason = this.exponentReason(site, expr.args[0] ?? { kind: 'path', from: 'context', steps: [] });
    return reason ? [{ reason, edits: [{ start: expr.start, end: expr.end, text: 'xs:double' }] }] : [];
  }

  /** Dates are compared as their digits, as far as the bound goes, so `<= "2020-12-31"` includes that day. */
  private date(test: Test): Correction | undefined {
    const { site, subject, operator, bound } = test;
    const { query } = this;
    // A date without quotes parses as a subtraction.
    const isUnquoted = bound.kind === 'arithmetic' && /^\d{4}-\d\d-\d\d$/.test(query.textOf(bound));
    const written = isUnquoted ? query.textOf(bound) : String(query.constant(bound) ?? '');
    let digits = digitsOfDate(written);
    const isYearOrDay = /^\d{4}(\d{4})?$/.test(written);
    const isPair = query.typeOf(bound) === 'nodes';
    if (digits === undefined && !isYearOrDay && !isPair) return undefined;
    const values = this.valuesOf(site, subject);
    const example = digits === undefined ? values[0] : written;
    if (digits === undefined) {
      if (values.length === 0 || !values.every((value) => digitsOfDate(value))) return undefined;
      digits = isPair ? (digitsOfDate(values[0]) as string) : written;
    }
    const reason = isUnquoted
      ? `${written} is a subtraction, and XPath 1.0 has no dates`
      : `"${operator}" compares numbers in XPath 1.0, and "${example}" is not one`;
    // The digits of a value such as `03/02/2021` are not in order of size.
    const layout = TIME.test(example) ? TIME : /^\d{4}/;
    if (values.length > 0 && !values.some((value) => layout.test(value))) return { reason, edits: [] };
    const { length } = digits;
    const others = isPair ? this.valuesOf(site, bound) : [];
    const needsPadding =
      length > 8 || [...values, ...others].some((value) => value.replace(/\D/g, '').length < length);
    const asNumber = (value: string): string => {
      const bare = `translate(normalize-space(${value}), '-/.:TZ ', '')`;
      if (!needsPadding) return `substring(${bare}, 1, ${length})`;
      // Zeros fill out a shorter date. A missing date gets none, and so stays NaN.
      return `substring(concat(${bare}, substring('0000000000', 1, 10 * boolean(normalize-space(${value})))), 1, ${length})`;
    };
    const limit = isPair ? asNumber(query.textOf(bound)) : digits;
    const hasZone = [example, ...values].some((value) => /:\d\d(\.\d+)? ?[+-]\d\d:?\d\d$/.test(value));
    return {
      reason: hasZone ? `${reason} (comparing the digits ignores time zones)` : reason,
      edits: this.rewrite(test, (value) => `${asNumber(value)} ${operator} ${limit}`),
    };
  }

  private longInteger(test: Test): Correction | undefined {
    const { subject, operator, bound } = test;
    const { query } = this;
    const value = query.constant(bound);
    const isNumeral = bound.kind !== 'variable' && typeof value !== 'string';
    const written = isNumeral ? query.textOf(bound) : String(value);
    if (!/^-?\d+$/.test(written) || Number.isSafeInteger(Number(written))) return undefined;
    // A round bound, as in `. < 10000000000000000`, is a magnitude and not an identifier.
    if (!isEquality(operator) && written.endsWith('000000')) return undefined;
    const reason = `${shorten(written)} has more digits than a number holds, so it equals its neighbours`;
    if (bound.kind === 'variable' && typeof value === 'number')
      return { reason: `${reason}: pass $${bound.name} as a string`, edits: [] };
    if (query.typeOf(subject) === 'number') return { reason, edits: [] };
    if (isEquality(operator))
      return { reason: `${reason}: quote it`, edits: [{ ...query.spanOf(bound), text: `"${written}"` }] };
    if (written.length > MOST_DIGITS || written.startsWith('-')) return { reason, edits: [] };
    const difference = (text: string): string => {
      const high = `concat(0, substring(${text}, 1, string-length(${text}) - ${LOW_DIGITS}))`;
      const low = `substring(${text}, string-length(${text}) - ${LOW_DIGITS - 1})`;
      return `(${high} - ${written.slice(0, -LOW_DIGITS)}) * ${10 ** LOW_DIGITS} + (${low} - ${written.slice(-LOW_DIGITS)})`;
    };
    return { reason, edits: this.rewrite(test, (text) => `${difference(text)} ${operator} 0`) };
  }

  /** Reports a comparison with a word. XPath 1.0 has no alphabetical order, so no correction is offered. */
  private word({ operator, bound }: Test): Correction | undefined {
    const value = this.query.constant(bound);
    if (typeof value !== 'string' || EXPONENT.test(value) || !Number.isNaN(parseNumber(value)))
      return undefined;
    return {
      reason: `"${operator}" compares numbers in XPath 1.0, and "${shorten(value)}" is not one`,
      edits: [],
    };
  }

  private exponentInTest(test: Test): Correction | undefined {
    const { site, subject, operator, bound } = test;
    const reason =
      isConstant(bound) && this.query.typeOf(bound) !== 'nodes' && this.exponentReason(site, subject);
    if (!reason) return undefined;
    const written = this.query.textOf(bound);
    const limit = this.exponentReason(site, bound) ? `xs:double(${written})` : written;
    return { reason, edits: this.rewrite(test, (value) => `xs:double(${value}) ${operator} ${limit}`) };
  }

  private exponentsIn(site: Site, operands: readonly Expr[]): Correction[] {
    return operands.flatMap((operand) => {
      const reason = this.exponentReason(site, operand);
      if (!reason) return [];
      const { start, end } = this.query.spanOf(operand);
      // The space keeps a name before a minus sign apart from the function's name.
      const open = /[\w-]/.test(this.query.text[start - 1] ?? '') ? ' xs:double(' : 'xs:double(';
      return {
        reason,
        edits: [
          { start, end: start, text: open },
          { start: end, end, text: ')' },
        ],
      };
    });
  }

  private exponentReason(site: Site, operand: Expr): string | undefined {
    const example = this.valuesOf(site, operand).find((value) => EXPONENT.test(value));
    return example && `${shorten(example)} is not a number in XPath 1.0, which has no exponents`;
  }

  private valuesOf({ context }: Site, operand: Expr): readonly string[] {
    const value = this.query.constant(operand);
    if (typeof value === 'string') return [value];
    return operand.kind === 'path' || operand.kind === 'filter'
      ? this.sampler.valuesIfNotNumbers(routeOf(operand, context))
      : [];
  }

  /** Replaces a comparison by `condition`. A subject that may be several nodes passes if any of them does. */
  private rewrite({ site, subject, bound }: Test, condition: (value: string) => string): Edit[] {
    const { query } = this;
    const whole = query.spanOf(site.expr);
    const written = query.textOf(subject);
    const isOneValue = query.typeOf(subject) !== 'nodes' || /^(\.\.?|(\.\.\/)*@[^\s*/[|]+)$/.test(written);
    if (isOneValue || !isConstant(bound)) {
      const text = condition(written);
      if (!site.isCondition && site.expr !== query.expr) return [{ ...whole, text: `(${text})` }];
      return [{ ...whole, text: /\w/.test(query.text[whole.start - 1] ?? '') ? ` ${text}` : text }];
    }
    const needsParentheses = subject.kind === 'union' || /[./]$/.test(written);
    let [before, after] = needsParentheses ? ['(', `)[${condition('.')}]`] : ['', `[${condition('.')}]`];
    if (!site.isCondition) [before, after] = [`boolean(${before}`, `${after})`];
    if (/\w/.test(query.text[whole.start - 1] ?? '')) before = ` ${before}`;
    const { start, end } = query.spanOf(subject);
    return [
      { start: whole.start, end: start, text: before },
      { start: end, end: whole.end, text: after },
    ];
  }
}

function digitsOfDate(text: string): string | undefined {
  return (DATE.exec(text) ?? TIME.exec(text))?.[1].replace(/\D/g, '');
}
