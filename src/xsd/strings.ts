/* The string functions that XQuery and SPARQL share. Positions and lengths count code points. */

const SURROGATE = /[\ud800-\udfff]/;
const LAST_ONE_UNIT_CHARACTER = 0xffff;
/** These are the characters that `encodeURIComponent` keeps although RFC 3986 reserves them. */
const SUB_DELIMITERS = /[!'()*]/g;

/** Gives the number of UTF-16 units in the character at `offset`. */
export function widthAt(text: string, offset: number): number {
  return (text.codePointAt(offset) ?? 0) > LAST_ONE_UNIT_CHARACTER ? 2 : 1;
}

export function lengthOf(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let length = 0;
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) length++;
  return length;
}

/** Gives the offset that lies `count` code points after `offset`, or the text's end. */
function advance(text: string, offset: number, count: number): number {
  let end = offset;
  for (let left = count; left > 0 && end < text.length; left--) end += widthAt(text, end);
  return end;
}

/** Implements `fn:substring`, in which the first character is at 1 and both numbers are rounded. */
export function substring(text: string | undefined, start: number, length?: number): string {
  const first = Math.round(start) - 1;
  const from = Math.max(first, 0);
  const to = length === undefined ? Number.POSITIVE_INFINITY : first + Math.round(length);
  // The comparison is also false if either end is NaN.
  if (text === undefined || !(from < to)) return '';
  const isOpenEnded = to >= text.length;
  if (!SURROGATE.test(text.slice(0, isOpenEnded ? from : to))) return text.slice(from, to);
  const offset = advance(text, 0, from);
  return text.slice(offset, isOpenEnded ? text.length : advance(text, offset, to - from));
}

/** Escapes every character but the unreserved ones of RFC 3986. The text must have no lone surrogate. */
export function percentEncode(text: string): string {
  return encodeURIComponent(text).replace(
    SUB_DELIMITERS,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
