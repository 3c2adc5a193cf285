/** The functions that build, measure and change strings. Positions and lengths count code points. */

import { lengthOf, substring, widthAt } from '../../../xsd/strings.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { spellAtomic } from '../../atomic/spell.js';
import { failure } from '../../model/errors.js';
import { type Atomic, type Item, isAtomic, XNode } from '../../model/items.js';
import { reserveItems } from '../../runtime/sequences.js';
import { describeItem } from '../../values/describe.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';

const NORMAL_FORMS: readonly string[] = ['NFC', 'NFD', 'NFKC', 'NFKD'];
/** Strings are joined so many at a time, which bounds the length of the array that holds them. */
const PIECES_PER_JOIN = 4096;
const BYTES_PER_BIGINT = 24;

export function stringOf(item: Item | undefined): string {
  if (typeof item === 'string') return item;
  if (item === undefined) return '';
  if (item instanceof XNode) return item.stringValue();
  if (isAtomic(item)) return spellAtomic(item);
  throw failure(
    'FOTY0014',
    `${describeItem(item)} has no string value`,
    'Use serialize() to write it as text.',
  );
}

function contextString({ context }: Call): string {
  if (context.item === undefined)
    throw failure('XPDY0002', 'there is no single context item to take the string of');
  return stringOf(context.item);
}

function concat(...values: readonly (Atomic | undefined)[]): string {
  let text = '';
  for (let i = 0; i < values.length; i++) text += stringOf(values[i]);
  return text;
}

function stringJoin({ context }: Call, input: Iterable<readonly Atomic[]>, separator = ''): string {
  const { guard } = context.execution;
  let pieces: string[] = [];
  let joined = '';
  for (const values of input) {
    for (let i = 0; i < values.length; i++) {
      if (pieces.length === PIECES_PER_JOIN) {
        joined += pieces.join(separator) + separator;
        pieces = [];
      }
      const piece = stringOf(values[i]);
      guard.reserve(piece.length + separator.length + 1);
      pieces.push(piece);
    }
  }
  return joined + pieces.join(separator);
}

function normalizeUnicode(text = '', form = 'NFC'): string {
  const name = collapseSpace(form).toUpperCase();
  if (name === '') return text;
  if (NORMAL_FORMS.includes(name)) return text.normalize(name);
  throw failure(
    'FOCH0003',
    `${describeItem(form)} is not a supported normalization form`,
    'Use NFC, NFD, NFKC or NFKD.',
  );
}

/** The table that `translate` made last, which a loop asks for again and again. */
let translation = { from: '', to: '', table: new Map<number | undefined, string>() };

function translationTable(from: string, to: string): ReadonlyMap<number | undefined, string> {
  if (translation.from === from && translation.to === to) return translation.table;
  const table = new Map<number | undefined, string>();
  const replacements = to[Symbol.iterator]();
  for (const character of from) {
    const replacement = replacements.next().value ?? '';
    if (!table.has(character.codePointAt(0))) table.set(character.codePointAt(0), replacement);
  }
  translation = { from, to, table };
  return table;
}

function translate({ context }: Call, input: string | undefined, from: string, to: string): string {
  const text = input ?? '';
  const table = translationTable(from, to);
  let result = '';
  let copied = 0;
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) {
    const replacement = table.get(text.codePointAt(offset));
    if (replacement === undefined) continue;
    context.execution.guard.tick();
    result += text.slice(copied, offset) + replacement;
    copied = offset + widthAt(text, offset);
  }
  return result + text.slice(copied);
}

function isXmlCharacter(code: number): boolean {
  if (code < 0x20) return code === 0x9 || code === 0xa || code === 0xd;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

function codepointsToString({ context }: Call, codes: readonly Atomic[]): string {
  let text = '';
  for (const code of codes) {
    context.execution.guard.tick();
    const number = Number(typeof code === 'object' ? code.value : code);
    if (!isXmlCharacter(number))
      throw failure('FOCH0001', `${describeItem(code)} is not the code of an XML character`);
    text += String.fromCodePoint(number);
  }
  return text;
}

function stringToCodepoints({ context }: Call, text = ''): bigint[] {
  reserveItems(context.execution.guard, text.length, BYTES_PER_BIGINT);
  const codes: bigint[] = [];
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) {
    context.execution.guard.tick();
    codes.push(BigInt(text.codePointAt(offset) ?? 0));
  }
  return codes;
}

export const STRING_FUNCTIONS: readonly Definition[] = [
  pure('fn:string(item()?) as xs:string', stringOf, { defaultsToContextItem: true }),
  pure('fn:concat(xs:anyAtomicType?, xs:anyAtomicType?...) as xs:string', concat),
  contextual('fn:string-join(xs:anyAtomicType*, [xs:string]) as xs:string', stringJoin, {
    streamsInput: true,
  }),
  pure('fn:substring(xs:string?, xs:double, [xs:double]) as xs:string', substring),
  pure('fn:string-length(xs:string?) as xs:integer', (text: string = '') => BigInt(lengthOf(text))),
  contextual('fn:string-length() as xs:integer', (call) => BigInt(lengthOf(contextString(call))), {
    usesFocus: true,
  }),
  pure('fn:normalize-space(xs:string?) as xs:string', (text: string = '') => collapseSpace(text)),
  contextual('fn:normalize-space() as xs:string', (call) => collapseSpace(contextString(call)), {
    usesFocus: true,
  }),
  pure('fn:normalize-unicode(xs:string?, [xs:string]) as xs:string', normalizeUnicode),
  pure('fn:upper-case(xs:string?) as xs:string', (text: string = '') => text.toUpperCase()),
  pure('fn:lower-case(xs:string?) as xs:string', (text: string = '') => text.toLowerCase()),
  contextual('fn:translate(xs:string?, xs:string, xs:string) as xs:string', translate),
  contextual('fn:codepoints-to-string(xs:integer*) as xs:string', codepointsToString),
  contextual('fn:string-to-codepoints(xs:string?) as xs:integer*', stringToCodepoints),
];
