/** The two things that JSON text can be read into: maps and arrays, or XML. */

import { failure, type XQueryError } from '../../model/errors.js';
import { EMPTY, type Sequence } from '../../model/items.js';
import { FN_NAMESPACE, type Namespaces, QName } from '../../model/names.js';
import type { Receiver } from '../../model/receiver.js';
import { XArray } from '../../values/arrays.js';
import { KeyList, XMap } from '../../values/maps.js';
import type { JsonHandler } from './reader.js';

export interface JsonRules {
  readonly duplicates: 'use-first' | 'use-last' | 'retain' | 'reject';
  readonly keepsEscapes: boolean;
  /** Turns a string as it was written into its value. */
  decode(written: string): string;
}

type Scalar = Parameters<JsonHandler['scalar']>[0];

function duplicateKey(key: string): XQueryError {
  return failure('FOJS0003', `an object in the JSON has the key "${key.slice(0, 60)}" twice`);
}

/** A map or an array that is still being read. An array has no keys. */
interface Container {
  readonly keys: KeyList | undefined;
  readonly values: Sequence[];
  /** Where in `values` the next value goes. It is -1 if that value is to be dropped. */
  position: number;
}

export class ValueBuilder implements JsonHandler {
  private readonly rules: JsonRules;
  /** The first container holds the result. */
  private readonly containers: Container[] = [{ keys: undefined, values: [], position: 0 }];
  /** The keys of the latest map at each depth. Records usually have the same keys, and then share one list. */
  private readonly latestKeys: KeyList[] = [];

  constructor(rules: JsonRules) {
    this.rules = rules;
  }

  get result(): Sequence {
    return this.containers[0].values[0];
  }

  private get current(): Container {
    return this.containers[this.containers.length - 1];
  }

  open(container: 'map' | 'array'): void {
    this.containers.push({ keys: container === 'map' ? new KeyList() : undefined, values: [], position: 0 });
  }

  close(): void {
    const { keys, values } = this.current;
    this.containers.pop();
    // The copy has none of the spare room that an array gets as it grows.
    this.add([keys ? new XMap(this.shared(keys), values.slice()) : new XArray(values.slice())]);
  }

  private shared(list: KeyList): KeyList {
    const depth = this.containers.length;
    const latest = this.latestKeys[depth]?.keys;
    const isSame = latest?.length === list.keys.length && latest.every((key, i) => key === list.keys[i]);
    if (!isSame) this.latestKeys[depth] = list;
    return this.latestKeys[depth];
  }

  key(written: string): void {
    const { current, rules } = this;
    const key = rules.decode(written);
    current.position = current.keys?.add(key) ?? -1;
    if (current.position === current.values.length) return;
    if (rules.duplicates === 'reject') throw duplicateKey(key);
    if (rules.duplicates === 'use-first') current.position = -1;
  }

  scalar(type: Scalar, written: string): void {
    if (type === 'string') this.add([this.rules.decode(written)]);
    else if (type === 'null') this.add(EMPTY);
    else this.add([type === 'number' ? Number(written) : written === 'true']);
  }

  private add(value: Sequence): void {
    const { current } = this;
    if (current.position >= 0) current.values[current.position++] = value;
  }
}

const NAMESPACES: Namespaces = new Map([['', FN_NAMESPACE]]);
const KEY = new QName('', 'key');
const ESCAPED_KEY = new QName('', 'escaped-key');
const ESCAPED = new QName('', 'escaped');

/** Writes the XML representation of JSON, which F&O 3.1 defines in section 17.4.2. */
export class XmlBuilder implements JsonHandler {
  private readonly rules: JsonRules;
  private readonly out: Receiver;
  /** The keys so far of each open map or array. They are not recorded if duplicates are retained. */
  private readonly seen: (Set<string> | undefined)[] = [];
  private nextKey: string | undefined = undefined;
  /** While the value of a repeated key is being dropped, this is the depth of its map. */
  private droppingAt: number | undefined = undefined;

  constructor(rules: JsonRules, out: Receiver) {
    this.rules = rules;
    this.out = out;
  }

  open(container: 'map' | 'array'): void {
    this.seen.push(container === 'map' && this.rules.duplicates !== 'retain' ? new Set() : undefined);
    if (this.droppingAt === undefined) this.startElement(container);
  }

  close(): void {
    this.seen.pop();
    this.endValue();
  }

  key(written: string): void {
    if (this.droppingAt !== undefined) return;
    const key = this.rules.decode(written);
    const seen = this.seen.at(-1);
    if (!seen?.has(key)) this.nextKey = key;
    else if (this.rules.duplicates === 'reject') throw duplicateKey(key);
    else this.droppingAt = this.seen.length;
    seen?.add(key);
  }

  scalar(type: Scalar, written: string): void {
    if (this.droppingAt === undefined) {
      const text = type === 'string' ? this.rules.decode(written) : written;
      this.startElement(type);
      if (this.isEscaped(text)) this.out.attribute(ESCAPED, 'true');
      if (type !== 'null' && text !== '') this.out.text(text);
    }
    this.endValue();
  }

  private startElement(name: string): void {
    const { out, nextKey } = this;
    out.startElement(new QName(FN_NAMESPACE, name), NAMESPACES);
    if (nextKey === undefined) return;
    out.attribute(KEY, nextKey);
    if (this.isEscaped(nextKey)) out.attribute(ESCAPED_KEY, 'true');
    this.nextKey = undefined;
  }

  private endValue(): void {
    if (this.droppingAt === undefined) this.out.endElement();
    else if (this.droppingAt === this.seen.length) this.droppingAt = undefined;
  }

  private isEscaped(text: string): boolean {
    return this.rules.keepsEscapes && text.includes('\\');
  }
}
