/* Parses and expands the replacement text of XQuery's `replace` and SPARQL's `REPLACE`. */

/** A replacement is made of texts and the numbers of groups. The whole match is group 0. */
export type Replacement = readonly (string | number)[];

/** An invalid replacement has a `$` without digits, or a backslash that escapes nothing. */
export interface InvalidReplacement {
  readonly stray: string;
}

const PIECE = /\\[\\$]|\$\d+|[^\\$]+|./gs;

/** The replacement that was parsed last, which a loop asks for again and again. */
let latest: { text: string; groupCount: number; parts: Replacement } | undefined;

export function parseReplacement(
  text: string,
  groupCount: number,
  flags: string,
): Replacement | InvalidReplacement {
  if (flags.includes('q')) return [text];
  if (latest?.text === text && latest.groupCount === groupCount) return latest.parts;
  const parts: (string | number)[] = [];
  for (const piece of text.match(PIECE) ?? []) {
    if (piece === '\\' || piece === '$') return { stray: piece };
    if (piece[0] === '$') parts.push(...parseGroupReference(piece.slice(1), groupCount));
    else parts.push(piece[0] === '\\' ? piece[1] : piece);
  }
  latest = { text, groupCount, parts };
  return parts;
}

/** With fewer than 23 groups, `$23` is the second group and then a 3. A group that does not exist is empty. */
function parseGroupReference(digits: string, groupCount: number): Replacement {
  let length = 1;
  while (length < digits.length && Number(digits.slice(0, length + 1)) <= Math.max(groupCount, 9)) length++;
  const group = Number(digits.slice(0, length));
  return [group <= groupCount ? group : '', digits.slice(length)];
}

/** Gives the text that replaces one match. `groups` is indexed by the groups' numbers. */
export function expandReplacement(
  parts: Replacement,
  match: string,
  groups: readonly (string | undefined)[] | undefined,
): string {
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else text += part === 0 ? match : (groups?.[part] ?? '');
  }
  return text;
}
