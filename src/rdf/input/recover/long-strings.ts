/* Finds Turtle's long strings, which are the only terms that can span lines. */

/** The start of a long string that does not end on its line. */
export interface OpenString {
  readonly quotes: string;
  readonly at: number;
}

/** Returns the index past the next `quotes` that no backslash escapes, or -1. */
export function closingEnd(line: string, quotes: string, from = 0): number {
  for (let at = from; at < line.length; at++) {
    if (line[at] === '\\') at++;
    else if (line[at] === quotes[0] && line.startsWith(quotes, at)) return at + quotes.length;
  }
  return -1;
}

/** Returns the long string that is open at the end of a line. The index `from` must be outside every term. */
export function openStringOf(line: string, from = 0): OpenString | undefined {
  if (!line.includes('"""', from) && !line.includes("'''", from)) return undefined;
  for (let at = from; at < line.length && line[at] !== '#'; ) {
    const character = line[at];
    if (character === '"' || character === "'") {
      const isLong = line.startsWith(character.repeat(3), at);
      const quotes = isLong ? character.repeat(3) : character;
      const end = closingEnd(line, quotes, at + quotes.length);
      if (end < 0) return isLong ? { quotes, at } : undefined;
      at = end;
    } else if (character === '<') at = line.indexOf('>', at) + 1 || line.length;
    else at += character === '\\' ? 2 : 1;
  }
  return undefined;
}

/**
 * Whether the quotes that end at an index look like the end of a string. If a damaged statement has lost its closing
 * quotes, the next ones are those that open a later string: a predicate or a comma comes before them, and no
 * punctuation after.
 */
export function looksLikeClosing(line: string, end: number): boolean {
  if (/^(?:@[\w-]+|\^\^\S+)?\s*(?:[;,\])]|\.(?:\s|#|$))/.test(line.slice(end))) return true;
  return !/(?:[>,]|:\S*)\s+$/.test(line.slice(Math.max(0, end - 200), end - 3));
}
