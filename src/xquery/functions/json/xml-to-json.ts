/** Writes the XML representation of JSON as JSON text, and checks it against the rules of its schema. */

import { spellAtomic } from '../../atomic/spell.js';
import { failure, type XQueryError } from '../../model/errors.js';
import type { XNode } from '../../model/items.js';
import { FN_NAMESPACE } from '../../model/names.js';
import type { Guard } from '../../runtime/context.js';
import { describeItem } from '../../values/describe.js';
import { escapeCharacter, expandEscapes } from './strings.js';

const NEEDS_ESCAPE = /["\\/\p{Cc}]/gu;
const ESCAPE_OR_NEEDS_ONE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})|["\\/\p{Cc}]/gu;
const FINITE_DOUBLE = /^[ \t\r\n]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[ \t\r\n]*$/;
const BOOLEAN = /^[ \t\r\n]*(?:(true|1)|false|0)[ \t\r\n]*$/;
const NOT_SPACE = /[^ \t\r\n]/;
const ATTRIBUTES = ['key', 'escaped-key', 'escaped'];

/** A map or an array whose members are being written. An array has no keys. */
interface Container {
  readonly members: readonly XNode[];
  readonly keys: Set<string> | undefined;
  next: number;
}

export function xmlToJson(input: XNode, indents: boolean, guard: Guard): string {
  const pieces: string[] = [];
  const open: Container[] = [];
  const write = (piece: string): void => {
    // The text is counted twice, because joining the pieces copies it.
    guard.reserve(4 * piece.length);
    pieces.push(piece);
  };
  const newLine = (): string => (indents ? `\n${'  '.repeat(open.length)}` : '');
  write(startValue(topElement(input), open));
  for (let container = open.at(-1); container; container = open.at(-1)) {
    const { members, keys } = container;
    const index = container.next++;
    if (index === members.length) {
      open.pop();
      write((index > 0 ? newLine() : '') + (keys ? '}' : ']'));
    } else {
      const key = keys ? spellKey(members[index], keys) + (indents ? ': ' : ':') : '';
      write((index > 0 ? ',' : '') + newLine() + key + startValue(members[index], open));
    }
  }
  return pieces.join('');
}

function topElement(input: XNode): XNode {
  if (input.kind === 'element') return input;
  const elements = input.kind === 'document' ? membersOf(input) : [];
  if (elements.length !== 1) throw invalid(input, 'is neither an element nor a document with one element');
  return elements[0];
}

/** Gives the whole of a scalar. For a map or an array, it gives the bracket, and adds to `open`. */
function startValue(element: XNode, open: Container[]): string {
  for (const { name } of element.attributes())
    if (name?.uri === FN_NAMESPACE || (name?.uri === '' && !ATTRIBUTES.includes(name.local)))
      throw invalid(element, `cannot have the attribute ${name}`);
  const type = element.name?.uri === FN_NAMESPACE ? element.name.local : undefined;
  switch (type) {
    case 'map':
    case 'array':
      open.push({ members: membersOf(element), keys: type === 'map' ? new Set() : undefined, next: 0 });
      return type === 'map' ? '{' : '[';
    case 'string':
      return quote(textOf(element), flagOf(element, 'escaped'));
    case 'number':
      return spellNumber(element);
    case 'boolean':
      return String(toBoolean(element, textOf(element)));
    case 'null':
      if (NOT_SPACE.test(textOf(element))) throw invalid(element, 'must be empty');
      return 'null';
    default:
      throw invalid(element, `is not map, array, string, number, boolean or null in ${FN_NAMESPACE}`);
  }
}

function spellKey(member: XNode, keys: Set<string>): string {
  const written = attributeOf(member, 'key');
  if (written === undefined) throw invalid(member, 'is in a map, so it needs the attribute key');
  const isEscaped = flagOf(member, 'escaped-key');
  const quoted = quote(written, isEscaped);
  const key = isEscaped ? expandEscapes(written) : written;
  if (keys.has(key)) throw invalid(member, `repeats the key ${quoted.slice(0, 60)}`);
  keys.add(key);
  return quoted;
}

function spellNumber(element: XNode): string {
  const text = textOf(element);
  const value = FINITE_DOUBLE.test(text) ? Number(text) : Number.NaN;
  if (!Number.isFinite(value))
    throw invalid(element, `holds "${text.slice(0, 40)}", which is no finite number`);
  return spellAtomic(value);
}

/** If `isEscaped`, then a backslash in the text starts an escape, which is kept as it is. */
function quote(text: string, isEscaped: boolean): string {
  if (!isEscaped) return `"${text.replace(NEEDS_ESCAPE, escapeCharacter)}"`;
  const escaped = text.replace(ESCAPE_OR_NEEDS_ONE, (found, at: number) => {
    if (found === '\\')
      throw failure('FOJS0007', `${text.slice(at, at + 6)} does not start with a JSON escape`);
    return found.length > 1 ? found : escapeCharacter(found);
  });
  return `"${escaped}"`;
}

function membersOf(parent: XNode): XNode[] {
  const children = parent.children();
  if (children.some((child) => child.kind === 'text' && NOT_SPACE.test(child.stringValue())))
    throw invalid(parent, 'cannot hold text');
  return children.filter((child) => child.kind === 'element');
}

function textOf(element: XNode): string {
  if (element.children().some((child) => child.kind === 'element'))
    throw invalid(element, 'cannot hold elements');
  return element.stringValue();
}

function attributeOf(element: XNode, local: string): string | undefined {
  return element
    .attributes()
    .find(({ name }) => name?.local === local && name.uri === '')
    ?.stringValue();
}

function flagOf(element: XNode, local: string): boolean {
  const text = attributeOf(element, local);
  return text !== undefined && toBoolean(element, text);
}

function toBoolean(element: XNode, text: string): boolean {
  const match = BOOLEAN.exec(text);
  if (!match) throw invalid(element, `has "${text.slice(0, 40)}" where it needs true or false`);
  return match[1] !== undefined;
}

function invalid(node: XNode, problem: string): XQueryError {
  return failure(
    'FOJS0006',
    `${describeItem(node)} ${problem}`,
    'xml-to-json() takes only the XML that json-to-xml() gives. For other XML, build maps and arrays.',
  );
}
