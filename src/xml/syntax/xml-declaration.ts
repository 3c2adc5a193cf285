import {
  APOSTROPHE,
  EQUALS,
  GREATER_THAN,
  INCOMPLETE,
  QUESTION_MARK,
  QUOTE,
  skipName,
  skipSpace,
} from '../characters.js';
import { Fault } from '../fault.js';
import { checkCharacters } from './legal-characters.js';
import { XML_DECLARATION } from './sections.js';

/** The fields of the declaration in their order. Only the first is required. */
const FIELDS = [
  { name: 'version', pattern: /^1\.[0-9]+$/, problem: 'the XML version must be 1.0, or another 1.x' },
  { name: 'encoding', pattern: /^[A-Za-z][\w.-]*$/, problem: 'this is not the name of an encoding' },
  { name: 'standalone', pattern: /^(?:yes|no)$/, problem: 'standalone value must match "yes" or "no"' },
];

/** Checks the XML declaration at `from`. Returns the index past it, or INCOMPLETE. */
export function skipXmlDeclaration(bytes: Buffer, from: number, end: number): number {
  /** What seems wrong at the end of the bytes may only be unfinished. */
  const refuse = (at: number, problem: string): number => {
    checkCharacters(bytes, from, Math.min(at + 1, end));
    if (at === end) return INCOMPLETE;
    throw new Fault(at, bytes[at] === QUESTION_MARK ? 'XML declaration is incomplete' : problem);
  };
  let allowed = FIELDS.slice(0, 1);
  for (let at = from + XML_DECLARATION.opener.length; ; ) {
    const start = skipSpace(bytes, at);
    if (bytes[start] === QUESTION_MARK && bytes[start + 1] === GREATER_THAN) {
      return allowed[0] === FIELDS[0]
        ? refuse(start + 1, 'XML declaration must contain a version')
        : start + 2;
    }
    if (bytes[start] === QUESTION_MARK) return refuse(start + 1, 'expected "?>" to end the XML declaration');
    if (start === at) return refuse(at, 'expected a space in the XML declaration');
    if (allowed.length === 0) return refuse(start, 'expected "?>" to end the XML declaration');

    const nameEnd = skipName(bytes, start);
    const field = allowed.find(({ name }) => name === bytes.toString('latin1', start, nameEnd));
    if (field === undefined) {
      const names = allowed.map(({ name }) => name).join(', ');
      return refuse(nameEnd, `expected one of ${names} in the XML declaration`);
    }
    const equals = skipSpace(bytes, nameEnd);
    if (bytes[equals] !== EQUALS) return refuse(equals, 'expected "=" in the XML declaration');
    const quote = skipSpace(bytes, equals + 1);
    if (bytes[quote] !== QUOTE && bytes[quote] !== APOSTROPHE)
      return refuse(quote, 'a value in the XML declaration must be in quotes');
    at = quote + 1;
    while (at < end && bytes[at] !== bytes[quote] && bytes[at] !== QUESTION_MARK) at++;
    if (bytes[at] !== bytes[quote] || !field.pattern.test(bytes.toString('latin1', quote + 1, at)))
      return refuse(at, field.problem);
    at++;
    allowed = FIELDS.slice(FIELDS.indexOf(field) + 1);
  }
}
