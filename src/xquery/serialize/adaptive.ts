/** The adaptive method (Serialization 3.1, section 10), which can write any item. */

import { spellAtomic } from '../atomic/spell.js';
import { type Atomic, type FunctionItem, type Item, isAtomic, type Sequence, XNode } from '../model/items.js';
import {
  ARRAY_NAMESPACE,
  FN_NAMESPACE,
  MAP_NAMESPACE,
  MATH_NAMESPACE,
  XS_NAMESPACE,
} from '../model/names.js';
import type { Ticker } from '../nodes/content-rules.js';
import { XArray } from '../values/arrays.js';
import { XMap } from '../values/maps.js';
import type { Characters, Escape } from './characters.js';
import { nodeSpeller } from './markup.js';
import type { Parameters } from './parameters.js';

const PREFIXES = new Map([
  [FN_NAMESPACE, 'fn'],
  [MATH_NAMESPACE, 'math'],
  [MAP_NAMESPACE, 'map'],
  [ARRAY_NAMESPACE, 'array'],
  [XS_NAMESPACE, 'xs'],
]);

/** Text that is ready, or a value that is still to be spelled. */
type Piece = string | Sequence;

export class AdaptiveSpeller {
  private readonly spellNode: (node: XNode) => string;
  private readonly convert: Escape;
  private readonly guard: Ticker | undefined;

  constructor(parameters: Parameters, characters: Characters, guard: Ticker | undefined) {
    this.spellNode = nodeSpeller({ ...parameters, method: 'xml' }, characters, guard);
    this.convert = characters.unescaped();
    this.guard = guard;
  }

  spell(item: Item): string {
    let text = '';
    const waiting: Piece[] = [[item]];
    for (let piece = waiting.pop(); piece !== undefined; piece = waiting.pop()) {
      this.guard?.tick();
      if (typeof piece === 'string') text += piece;
      else for (const part of this.partsOf(piece).reverse()) waiting.push(part);
    }
    return text;
  }

  private partsOf(value: Sequence): Piece[] {
    if (value.length !== 1)
      return list(
        '(',
        value.map((item) => [[item]]),
        ')',
      );
    const [item] = value;
    if (isAtomic(item)) return [this.convert(spellLiteral(item))];
    if (item instanceof XNode) return [this.spellNode(item)];
    if (item instanceof XArray)
      return list(
        '[',
        item.members.map((member) => [member]),
        ']',
      );
    if (item instanceof XMap)
      return list(
        'map{',
        Array.from(item.entries(), ([key, entry]) => [[key], ':', entry]),
        '}',
      );
    return [spellFunction(item)];
  }
}

function list(opening: string, members: readonly Piece[][], closing: string): Piece[] {
  return [opening, ...members.flatMap((member, i) => (i === 0 ? member : [',', ...member])), closing];
}

function spellLiteral(value: Atomic): string {
  if (typeof value === 'boolean') return `${value}()`;
  if (typeof value === 'number' && Number.isFinite(value)) {
    const [digits, exponent] = value.toExponential().split('e');
    return `${Object.is(value, -0) ? '-' : ''}${digits.includes('.') ? digits : `${digits}.0`}e${Number(exponent)}`;
  }
  const text = spellAtomic(value);
  if (typeof value === 'string') return quoted(text);
  if (typeof value !== 'object' || value.kind === 'integer' || value.kind === 'decimal') return text;
  if (value.kind === 'QName') return value.value.key;
  return typeof value.value === 'string' ? quoted(text) : `${value.type.primitive}("${text}")`;
}

function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

function spellFunction({ name, signature }: FunctionItem): string {
  const prefix = name && PREFIXES.get(name.uri);
  const written = prefix ? `${prefix}:${name.local}` : (name?.key ?? '(anonymous-function)');
  return `${written}#${signature.parameters.length}`;
}
