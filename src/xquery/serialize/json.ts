/** The JSON method (Serialization 3.1, section 9), and the command's more forgiving form of it. */

import { spellAtomic } from '../atomic/spell.js';
import { failure, type XQueryError } from '../model/errors.js';
import { type Atomic, type Item, isAtomic, type Sequence, XNode } from '../model/items.js';
import type { Ticker } from '../nodes/content-rules.js';
import { XArray } from '../values/arrays.js';
import { XMap } from '../values/maps.js';
import { Characters, type Escape } from './characters.js';
import { isAttributeOrNamespace, nodeSpeller } from './markup.js';
import { DEFAULT_PARAMETERS, type Parameters } from './parameters.js';

const SPECIALS = /["\\\p{Cc}]/u;
const SPECIALS_AND_SLASH = /["\\/\p{Cc}]/u;
const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  '\\': '\\\\',
  '/': '\\/',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};
const MAX_INDENTED_DEPTH = 100;

/** An object or an array that is being written. An array has no keys. */
interface Container {
  readonly keys: readonly string[] | undefined;
  readonly values: readonly Sequence[];
  next: number;
}

export class JsonSpeller {
  private readonly parameters: Parameters;
  private readonly isLenient: boolean;
  private readonly guard: Ticker | undefined;
  private readonly escape: Escape;
  private spellNode: ((node: XNode) => string) | undefined = undefined;

  /** The lenient form has a JSON value for several items, NaN, the infinities and attributes. */
  constructor(parameters: Parameters, characters: Characters, isLenient: boolean, guard: Ticker | undefined) {
    this.parameters = parameters;
    this.isLenient = isLenient;
    this.guard = guard;
    this.escape = characters.escaper(isLenient ? SPECIALS : SPECIALS_AND_SLASH, escapeCharacter);
  }

  /** Keeps its own stack, so any depth is safe. */
  spell(value: Sequence): string {
    const open: Container[] = [];
    const colon = this.parameters.indent ? ': ' : ':';
    let text = this.begin(value, open);
    while (open.length > 0) {
      this.guard?.tick();
      const container = open[open.length - 1];
      const { keys, values } = container;
      const at = container.next++;
      if (at === values.length) {
        open.pop();
        text += (at > 0 ? this.newLine(open.length) : '') + (keys ? '}' : ']');
      } else {
        text += (at > 0 ? ',' : '') + this.newLine(open.length);
        if (keys) text += `"${this.escape(keys[at])}"${colon}`;
        text += this.begin(values[at], open);
      }
    }
    return text;
  }

  private newLine(depth: number): string {
    return this.parameters.indent ? `\n${'  '.repeat(Math.min(depth, MAX_INDENTED_DEPTH))}` : '';
  }

  /** Gives a whole simple value, or opens a container and gives its first bracket. */
  private begin(value: Sequence, open: Container[]): string {
    if (value.length === 0) return 'null';
    if (value.length > 1) {
      if (!this.isLenient) throw severalItems();
      open.push({ keys: undefined, values: value.map((item) => [item]), next: 0 });
      return '[';
    }
    const item: Item = value[0];
    if (isAtomic(item)) return this.atomic(item);
    if (item instanceof XNode) return `"${this.escape(this.node(item))}"`;
    if (item instanceof XArray) {
      open.push({ keys: undefined, values: item.members, next: 0 });
      return '[';
    }
    if (!(item instanceof XMap)) throw failure('SERE0021', 'a function cannot be written as JSON');
    open.push(this.object(item));
    return '{';
  }

  private object(map: XMap): Container {
    const keys: string[] = [];
    const values: Sequence[] = [];
    let hasOnlyStrings = true;
    for (const [key, value] of map.entries()) {
      hasOnlyStrings &&= typeof key === 'string';
      keys.push(spellAtomic(key));
      values.push(value);
    }
    if (!hasOnlyStrings && !this.parameters['allow-duplicate-names']) {
      const seen = new Set<string>();
      const repeated = keys.find((key) => seen.size === seen.add(key).size);
      if (repeated !== undefined)
        throw failure('SERE0022', `two keys of a map are both written "${repeated.slice(0, 60)}" in JSON`);
    }
    return { keys, values, next: 0 };
  }

  private atomic(value: Atomic): string {
    if (typeof value === 'string') return `"${this.escape(value)}"`;
    if (this.isLenient && typeof value === 'number' && Number.isFinite(value) && value !== 0)
      return String(value);
    const text = spellAtomic(value);
    if (
      typeof value === 'object' &&
      value.kind !== 'integer' &&
      value.kind !== 'decimal' &&
      value.kind !== 'float'
    )
      return `"${this.escape(text)}"`;
    if (text !== 'NaN' && !text.endsWith('INF')) return text;
    if (this.isLenient) return `"${text}"`;
    throw failure('SERE0020', `JSON has no number for ${text}`);
  }

  private node(node: XNode): string {
    if (!this.isLenient && isAttributeOrNamespace(node))
      throw failure(
        'SENR0001',
        `an ${node.kind} node cannot be written by itself`,
        'Use string() to write its value.',
      );
    if (!this.spellNode) {
      const parameters = { ...DEFAULT_PARAMETERS, method: this.parameters['json-node-output-method'] };
      this.spellNode = nodeSpeller(parameters, new Characters(parameters, false), this.guard);
    }
    return this.spellNode(node);
  }
}

export function severalItems(): XQueryError {
  return failure(
    'SERE0023',
    'a sequence of several items cannot be written as JSON',
    'Put it in array { … }.',
  );
}

function escapeCharacter(character: string): string {
  const units = character.split('').map((unit) => unit.charCodeAt(0).toString(16).toUpperCase());
  return SHORT_ESCAPES[character] ?? units.map((unit) => `\\u${unit.padStart(4, '0')}`).join('');
}
