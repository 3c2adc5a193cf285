import { ByteBuffer } from '../bytes/byte-buffer.js';
import { NAME_TOKEN, QUOTE_MARK } from '../syntax/patterns.js';
import { appendValue, collapseSpaces } from './attribute-value.js';
import { AttributeList } from './dtd.js';
import type { Entity } from './entities.js';
import type { DtdReading } from './reading.js';
import type { Tokens } from './tokens.js';

const TYPE = /CDATA|IDREFS?|ID|ENTITY|ENTITIES|NMTOKENS?|NOTATION|\(/y;
const PLAIN_TEXT = /[^<&"']+/y;

/** Reads an attribute-list declaration, starting after `<!ATTLIST`. */
export function readAttlistDeclaration(tokens: Tokens): void {
  const { cursor, reading } = tokens;
  tokens.space();
  const element = tokens.qualifiedName('the name of an element');
  const list = reading.dtd.attributeLists.get(element) ?? new AttributeList();
  reading.dtd.attributeLists.set(element, list);
  while (tokens.skipSpace() && !cursor.sees('>')) {
    const name = tokens.qualifiedName('the name of an attribute or ">"');
    tokens.space();
    const type = readType(tokens);
    tokens.space();
    const literal = readDefault(tokens);
    if (!reading.isProcessing) continue;
    const written =
      literal === undefined
        ? undefined
        : cursor.placing(cursor.at - literal.length, () => writeDefault(reading, name, type, literal));
    list.declare(name, type, written);
  }
  tokens.close('ATTLIST');
}

/** Returns the keyword, or "(" for an enumeration. */
function readType(tokens: Tokens): string {
  const type = tokens.expect(TYPE, 'the type of the attribute, such as CDATA');
  if (type === 'NOTATION') {
    tokens.space();
    tokens.expect(/\(/y, '"(" and the names of notations');
  } else if (type !== '(') {
    return type;
  }
  do {
    tokens.skipSpace();
    if (type === 'NOTATION') tokens.plainName('the name of a notation');
    else tokens.expect(NAME_TOKEN, 'a value of the enumeration');
    tokens.skipSpace();
  } while (tokens.expect(/[|)]/y, '"|" or ")"') === '|');
  return type;
}

/** Returns the default as it is written, with its quotes, if there is one. */
function readDefault(tokens: Tokens): string | undefined {
  const { cursor } = tokens;
  if (cursor.take('#REQUIRED') || cursor.take('#IMPLIED')) return undefined;
  if (cursor.take('#FIXED')) tokens.space();
  const start = cursor.at;
  const quote = tokens.expect(QUOTE_MARK, '#REQUIRED, #IMPLIED or a default value in quotes');
  while (!cursor.take(quote)) {
    if (cursor.isAtEnd) cursor.fail(`the default value is not closed with ${quote}`, start);
    if (cursor.sees('<')) cursor.fail('an attribute value cannot hold "<"');
    if (cursor.sees('&')) tokens.reference();
    else if (cursor.match(PLAIN_TEXT) === undefined) cursor.match(QUOTE_MARK);
  }
  return cursor.frame.text.slice(start, cursor.at);
}

function writeDefault(reading: DtdReading, name: string, type: string, literal: string): Buffer {
  const resolve = (bytes: Buffer, at: number, end: number): Entity => {
    const entity = reading.dtd.entities.resolve(bytes, at, end);
    reading.spend(entity.cost);
    return entity;
  };
  const value = Buffer.from(literal.replace(/[\t\r\n]/g, ' '));
  const [quote] = value;
  const head = Buffer.from(` ${name}=${literal[0]}`);
  const out = new ByteBuffer();
  out.append(head, 0, head.length);
  appendValue(out, value, 1, value.length - 1, quote, { resolve });
  if (type !== 'CDATA') collapseSpaces(out, head.length, quote);
  out.push(quote);
  return out.view();
}
