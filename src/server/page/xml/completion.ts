/** This module finds the names that could complete a partly typed query. */

import type { NameCount, OutlineAnswer } from '../../api.js';

export interface Completion {
  /** Where the name that is being typed starts. */
  start: number;
  names: NameCount[];
}

const MOST_NAMES = 10;
const LITERAL = /"[^"]*"|'[^']*'/g;
const INNERMOST_PREDICATE = /\[[^[\]]*\]/g;
const NAME_CHARACTER = /[\p{L}\p{M}\p{N}_.:@-]/u;

/** The characters at the end of `text` that could belong to a name, less any axis before them. */
function lastName(text: string): string {
  let start = text.length;
  while (start > 0 && NAME_CHARACTER.test(text[start - 1])) start--;
  return text.slice(start).replace(/^.*::/, '');
}

/** The element whose child comes next: `book` after `book/`, `book[year]/` and `book[year and `. */
function parentName(before: string): string {
  let text = before;
  for (let longer = ''; longer !== text; ) [longer, text] = [text, text.replace(INNERMOST_PREDICATE, '')];
  return lastName(text.slice(0, text.endsWith('/') ? -1 : Math.max(0, text.lastIndexOf('['))));
}

function childrenOf({ paths }: OutlineAnswer, parent: string): NameCount[] {
  const counts = new Map<string, number>();
  const nameAtDepth: (string | undefined)[] = ['/'];
  for (const { name, depth, count } of paths) {
    nameAtDepth[depth] = name;
    if (nameAtDepth[depth - 1] === parent) counts.set(name, (counts.get(name) ?? 0) + count);
  }
  return Array.from(counts, ([name, count]) => ({ name, count }));
}

/**
 * Whether `name` completes `typed`. `ti` matches `title`, `dc:title` and `@time`, and `@ti` only the last.
 */
function continues(name: string, typed: string): boolean {
  const [whole, wanted] = [name.toLowerCase(), typed.toLowerCase()];
  if (whole.startsWith(wanted)) return true;
  if (wanted.startsWith('@') && !whole.startsWith('@')) return false;
  return whole.replace(/^.*[@:}]/s, '').startsWith(wanted.replace('@', ''));
}

/**
 * Finds completions for the query up to the cursor. Children of the previous step are preferred to other
 * names.
 */
export function complete(outline: OutlineAnswer, beforeCursor: string): Completion {
  const typed = lastName(beforeCursor);
  const start = beforeCursor.length - typed.length;
  const before = beforeCursor.slice(0, start).replace(LITERAL, '0');
  const isInLiteral = /["']/.test(before);
  if (isInLiteral || before.endsWith('$') || (typed === '' && !/[/[]$/.test(before)))
    return { start, names: [] };
  const fitting = (names: NameCount[]): NameCount[] => names.filter(({ name }) => continues(name, typed));
  const children = fitting(childrenOf(outline, before === '/' ? '/' : parentName(before)));
  const names = children.length > 0 ? children : fitting(outline.names);
  const isFinished = names.length === 1 && names[0].name === typed;
  return { start, names: isFinished ? [] : names.slice(0, MOST_NAMES) };
}
