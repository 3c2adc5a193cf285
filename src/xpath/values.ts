/** XPath's rules for strings, numbers and booleans. */

import type { ArithmeticExpr, Comparison } from './ast.js';

const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

const SURROGATE = /[\ud800-\udfff]/;
const WHITESPACE = /[ \t\r\n]+/;

export const ARITHMETIC: Readonly<Record<ArithmeticExpr['operator'], (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  div: (a, b) => a / b,
  mod: (a, b) => a % b,
};

/** Returns the operator that gives the same answer when the operands are swapped. */
export function mirrored(operator: Comparison): Comparison {
  return MIRRORED[operator];
}

export function isEquality(operator: Comparison): boolean {
  return operator === '=' || operator === '!=';
}

export function compareNumbers(operator: Comparison, a: number, b: number): boolean {
  switch (operator) {
    case '=':
      return a === b;
    case '!=':
      return a !== b;
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
  }
}

/** Counts characters. A surrogate pair is one character. */
export function stringLength(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let length = 0;
  for (const _ of text) length++;
  return length;
}

/**
 * Implements `substring()`. Without a length, the result runs to the end even if `start` is minus infinity.
 */
export function substring(text: string, start: number, length: number | undefined): string {
  const first = Math.round(start);
  const end = length === undefined ? Number.POSITIVE_INFINITY : first + Math.round(length);
  const from = Math.max(first, 1);
  if (!(from < end)) return '';
  return SURROGATE.test(text) ? [...text].slice(from - 1, end - 1).join('') : text.slice(from - 1, end - 1);
}

export function substringBefore(text: string, mark: string): string {
  return text.slice(0, Math.max(0, text.indexOf(mark)));
}

export function substringAfter(text: string, mark: string): string {
  const at = text.indexOf(mark);
  return at < 0 ? '' : text.slice(at + mark.length);
}

export function tokens(text: string): string[] {
  return text.split(WHITESPACE).filter((token) => token !== '');
}

export function translator(from: string, to: string): (text: string) => string {
  const targets = [...to];
  const replacements = new Map<string, string>();
  for (const [index, character] of [...from].entries()) {
    if (!replacements.has(character)) replacements.set(character, targets[index] ?? '');
  }
  return (text) => {
    let result = '';
    for (const character of text) result += replacements.get(character) ?? character;
    return result;
  };
}

/** Whether an `xml:lang` value is the language asked for, or a variety of it. */
export function isLanguage(declared: string, asked: string): boolean {
  return `${declared.toLowerCase()}-`.startsWith(`${asked.toLowerCase()}-`);
}
