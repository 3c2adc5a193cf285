/** Turns a query's result into text as it is computed, by the rules of Serialization 3.1 or of the command. */

import { spellAtomic } from '../atomic/spell.js';
import { failure, type XQueryError } from '../model/errors.js';
import { EMPTY, type Item, isAtomic, type Sequence, XNode } from '../model/items.js';
import type { Receiver } from '../model/receiver.js';
import type { StaticContext } from '../model/static-context.js';
import { ContentRules, type Ticker } from '../nodes/content-rules.js';
import { GrowingTree } from '../nodes/tree-builder.js';
import { type TreeHandler, TreeWalk } from '../nodes/tree-walk.js';
import { AdaptiveSpeller } from './adaptive.js';
import { Characters, type Escape } from './characters.js';
import { JsonSpeller, severalItems } from './json.js';
import { createWriter, declarationFor, isAttributeOrNamespace, nodeSpeller, writeNode } from './markup.js';
import { DEFAULT_PARAMETERS, declaredParameters, type Parameters } from './parameters.js';
import { StoredCopier } from './stored-copier.js';
import { Output, type Writer } from './writer.js';

export interface Serializer extends Receiver {
  /** How many characters wait to be taken. It is infinite while a large stored element waits to be copied. */
  readonly length: number;
  readonly itemCount: number;
  /** Takes the text so far, as one string. */
  take(): string;
  /** Takes the text so far in pieces, so that a large stored element is never held whole. */
  takePieces(): Iterable<string>;
  /** Ends the result. More text may then wait to be taken. */
  finish(): void;
}

export interface SerializerDefaults {
  /** The form `standard` is the specification's. Each other form writes one item, and then `end`. */
  readonly form: 'xml' | 'text' | 'json' | 'standard';
  readonly pretty?: boolean;
  readonly end?: string;
}

const PIECE_LENGTH = 1 << 16;

/** The query's `output:` options override the defaults. One that names a method replaces the form. */
export function createSerializer(
  statics: StaticContext,
  defaults: SerializerDefaults,
  guard?: Ticker,
): Serializer {
  const { form, pretty = false, end = '\n' } = defaults;
  const declared = declaredParameters(statics);
  const method = form === 'standard' ? 'xml' : form;
  const parameters: Parameters = { ...DEFAULT_PARAMETERS, method, indent: pretty, ...declared };
  if (form === 'standard') return new StandardSerializer({ statics, parameters, guard, end: undefined });
  const settings = { statics, parameters, guard, end };
  return declared.method ? new StandardSerializer(settings) : new ItemSerializer(settings);
}

/** Does the work of `fn:serialize`. */
export function serialize(
  items: Sequence,
  parameters: Parameters,
  statics: StaticContext,
  guard: Ticker,
): string {
  const serializer = new StandardSerializer({
    statics,
    parameters: { ...parameters, 'byte-order-mark': false },
    guard,
    end: undefined,
  });
  for (const item of items) {
    guard.tick();
    serializer.item(item);
  }
  serializer.finish();
  return serializer.take();
}

interface Settings {
  readonly statics: StaticContext;
  readonly parameters: Parameters;
  readonly guard: Ticker | undefined;
  /** What ends the command's output. It is undefined for output that is a string and not the command's. */
  readonly end: string | undefined;
}

abstract class BaseSerializer extends ContentRules implements Serializer {
  itemCount = 0;
  protected readonly parameters: Parameters;
  protected readonly characters: Characters;
  protected readonly writer: Writer;
  protected readonly end: string;
  private readonly output = new Output();
  private readonly copier: StoredCopier | undefined;
  private readonly walk: TreeWalk;
  /** The methods json and adaptive need a whole node, so this builds one that comes as events. */
  private growing: GrowingTree | undefined = undefined;

  constructor({ statics, parameters, guard, end }: Settings) {
    super(statics, guard);
    this.parameters = parameters;
    this.characters = new Characters(parameters, end !== undefined);
    this.end = end ?? '';
    const writer = createWriter(this.output, parameters, this.characters);
    this.copier = statics.preservesNamespaces ? new StoredCopier(writer, end !== undefined) : undefined;
    this.writer = this.copier ?? writer;
    this.walk = new TreeWalk(this.writer);
    const hasMark = parameters['byte-order-mark'] && this.characters.lacking === undefined;
    this.output.text = (hasMark ? '\ufeff' : '') + declarationFor(parameters);
  }

  abstract finish(): void;
  /** These two come before and after each tree that is written as markup. */
  protected abstract beforeTree(): void;
  protected abstract afterTree(): void;

  get length(): number {
    return this.copier?.isBehind ? Number.POSITIVE_INFINITY : this.output.text.length;
  }

  take(): string {
    if (!this.copier?.isBehind) return this.output.take();
    let text = '';
    for (const piece of this.takePieces()) text += piece;
    return text;
  }

  *takePieces(): Iterable<string> {
    const { output, copier } = this;
    if (copier?.isBehind) {
      for (const _ of copier.catchUp()) {
        this.guard?.tick(PIECE_LENGTH);
        if (output.text.length >= PIECE_LENGTH) yield output.take();
      }
    }
    if (output.text !== '') yield output.take();
  }

  protected startTree(kind: 'document' | 'element'): TreeHandler {
    const { method } = this.parameters;
    if (method === 'json' || method === 'adaptive') {
      this.growing = new GrowingTree(kind, this.statics);
      return this.growing;
    }
    this.itemCount++;
    this.beforeTree();
    return this.writer;
  }

  protected endTree(): void {
    if (this.growing) this.addItem(this.growing.finish());
    else this.afterTree();
  }

  protected writeTree(node: XNode): void {
    this.beforeTree();
    writeNode(node, this.walk, this.guard);
    this.afterTree();
  }
}

/** Writes the whole result as one document (Serialization 3.1, section 2), one JSON value, or adaptively. */
class StandardSerializer extends BaseSerializer {
  private readonly json: JsonSpeller | undefined;
  private readonly adaptive: AdaptiveSpeller | undefined;
  private last: 'nothing' | 'atomic' | 'node' = 'nothing';

  constructor(settings: Settings) {
    super(settings);
    const { parameters, characters, guard } = this;
    if (parameters.method === 'json') this.json = new JsonSpeller(parameters, characters, false, guard);
    if (parameters.method === 'adaptive') this.adaptive = new AdaptiveSpeller(parameters, characters, guard);
  }

  finish(): void {
    if (this.json && this.itemCount === 0) this.writer.raw(this.json.spell(EMPTY));
    this.writer.flush();
    if (this.itemCount > 0 || this.json) this.writer.raw(this.end);
    this.writer.flush();
  }

  protected addItem(item: Item): void {
    const isFirst = this.itemCount++ === 0;
    if (this.json) {
      if (!isFirst) throw severalItems();
      this.writer.raw(this.json.spell([item]));
    } else if (this.adaptive) {
      this.writer.raw(
        (isFirst ? '' : (this.parameters['item-separator'] ?? '\n')) + this.adaptive.spell(item),
      );
    } else {
      this.addToDocument(item);
    }
  }

  protected beforeTree(): void {
    this.separate('node');
  }

  protected afterTree(): void {}

  private addToDocument(item: Item): void {
    if (isAtomic(item)) {
      this.separate('atomic');
      const text = spellAtomic(item);
      if (text !== '') this.writer.text(text);
    } else if (item instanceof XNode) {
      if (isAttributeOrNamespace(item))
        throw this.unwritable(`the ${item.kind} node ${item.name ?? ''}`, 'Use string() to write its value.');
      this.writeTree(item);
    } else {
      const members = item.contents();
      if (!members) throw this.unwritable(`a ${item.kind}`, 'The method "adaptive" writes any item.');
      for (const member of members) this.addToDocument(member);
    }
  }

  private separate(next: 'atomic' | 'node'): void {
    const { last } = this;
    const separator =
      this.parameters['item-separator'] ?? (last === 'atomic' && next === 'atomic' ? ' ' : '');
    if (last !== 'nothing' && separator !== '') this.writer.text(separator);
    this.last = next;
  }

  private unwritable(what: string, hint: string): XQueryError {
    return failure('SENR0001', `${what} cannot be written by the method "${this.parameters.method}"`, hint);
  }
}

/** Writes each item by itself. An atomic value is plain text, and a map or an array is JSON. */
class ItemSerializer extends BaseSerializer {
  private readonly convert: Escape;
  /** A declared separator goes between the items, and `end` then comes only after the last. */
  private readonly separator: string | undefined;
  private json: JsonSpeller | undefined = undefined;
  private spellNode: ((node: XNode) => string) | undefined = undefined;

  constructor(settings: Settings) {
    super(settings);
    this.convert = this.characters.unescaped();
    this.separator = this.parameters['item-separator'];
  }

  finish(): void {
    if (this.separator !== undefined && this.itemCount > 0) this.writeLine(this.end);
  }

  protected addItem(item: Item): void {
    this.itemCount++;
    const { method } = this.parameters;
    if (
      item instanceof XNode &&
      method !== 'json' &&
      (item.kind === 'element' ||
        item.kind === 'document' ||
        (method === 'xml' && !isAttributeOrNamespace(item)))
    ) {
      this.writeTree(item);
    } else {
      this.beforeTree();
      this.writeLine(this.separator === undefined ? this.spell(item) + this.end : this.spell(item));
    }
  }

  protected beforeTree(): void {
    if (this.separator !== undefined && this.itemCount > 1) this.writer.raw(this.separator);
  }

  protected afterTree(): void {
    this.writer.flush();
    if (this.separator === undefined) this.writeLine(this.end);
  }

  private writeLine(text: string): void {
    this.writer.raw(text);
    this.writer.flush();
  }

  private spell(item: Item): string {
    const { parameters, characters, guard } = this;
    if (parameters.method !== 'json') {
      if (isAtomic(item)) return this.convert(spellAtomic(item));
      if (item instanceof XNode) {
        if (parameters.method === 'text') return this.convert(item.stringValue());
        this.spellNode ??= nodeSpeller(parameters, characters, guard);
        return this.spellNode(item);
      }
      if (item.kind === 'function')
        throw failure('SENR0001', 'a function cannot be written', 'Call it, and write its result.');
    }
    this.json ??= new JsonSpeller(parameters, characters, true, guard);
    return this.json.spell([item]);
  }
}
