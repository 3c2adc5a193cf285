import { hashBytes } from '../bytes/byte-hash.js';
import { hasAt, isNameByte } from '../characters.js';
import type { AttributeList } from '../dtd/dtd.js';
import { Fault } from '../fault.js';
import type { Binding, Namespaces } from '../namespaces.js';
import { checkName } from '../syntax/legal-characters.js';

/** A namespace and a local name, of an element or of an attribute. */
export interface ExpandedName {
  readonly uri: string;
  /** The id that the sink's `tagId` returned for this name. */
  readonly tag: number;
  readonly isId: boolean;
  /** The ordinal of the last element that had this attribute, to find duplicates. */
  lastOwner: number;
}

/** A name as it is written in a tag. */
export interface QualifiedName {
  readonly bytes: Buffer;
  readonly text: string;
  readonly binding: Binding;
  readonly localName: string;
  /** The prefix that an attribute of this name declares, if it is a namespace declaration. */
  readonly declaredPrefix: string | undefined;
  /** The cached expanded name for each role. It is valid while the binding keeps the same URI. */
  asElement: ExpandedName | undefined;
  asAttribute: ExpandedName | undefined;
  /** What the DTD declares for an element of this name, if that has any effect. */
  declared: AttributeList | undefined;
  /** The ordinal of the last element that had this namespace declaration, to find duplicates. */
  lastOwner: number;
  /**
   * The names that came next when this one was last read, as guesses for the next time. Confirming a guess is
   * faster than finding a name's end and looking it up.
   */
  firstChild: QualifiedName | undefined;
  nextSibling: QualifiedName | undefined;
  firstAttribute: QualifiedName | undefined;
  nextAttribute: QualifiedName | undefined;
  /** The length in bytes, or zero once the table has dropped the name, so that it is no longer guessed. */
  guessLength: number;
  readonly hash: number;
  nextInBucket: QualifiedName | undefined;
}

/** Whether the whole name at `from` is `guess`. The bytes must end with a zero, as a window's do. */
export function isRightGuess(guess: QualifiedName, bytes: Buffer, from: number): boolean {
  const { bytes: expected, guessLength } = guess;
  for (let i = 0; i < guessLength; i++) if (bytes[from + i] !== expected[i]) return false;
  return guessLength > 0 && !isNameByte(bytes[from + guessLength]);
}

const INITIAL_BUCKETS = 64;

/** The name characters of XML that cannot begin a name. */
const NOT_NAME_START = /^(?:[\u0300-\u036f]|[-.0-9\u00b7\u203f\u2040])/;

/** Interns names by their bytes, so that a name seen before costs no string and no allocation. */
export class NameTable {
  private readonly namespaces: Namespaces;
  private buckets = new Array<QualifiedName | undefined>(INITIAL_BUCKETS).fill(undefined);
  size = 0;

  constructor(namespaces: Namespaces) {
    this.namespaces = namespaces;
  }

  /** Returns the name at `bytes[from..to)`, and checks it if it is new. `what` describes it in an error. */
  intern(bytes: Buffer, from: number, to: number, what: string): QualifiedName {
    const hash = hashBytes(bytes, from, to);
    let name = this.buckets[hash & (this.buckets.length - 1)];
    for (; name !== undefined; name = name.nextInBucket) {
      if (name.hash === hash && name.bytes.length === to - from && hasAt(bytes, from, name.bytes))
        return name;
    }
    return this.add(bytes, from, to, what);
  }

  /** Empties the table. Names that were already returned stay valid. */
  clear(): void {
    for (let name of this.buckets) {
      for (; name !== undefined; name = name.nextInBucket) {
        name.guessLength = 0;
        // An open element would otherwise keep every later name in memory through its guesses.
        name.firstChild = name.nextSibling = name.firstAttribute = name.nextAttribute = undefined;
      }
    }
    this.buckets.fill(undefined);
    this.size = 0;
  }

  private add(bytes: Buffer, at: number, to: number, what: string): QualifiedName {
    const text = bytes.toString('utf8', at, to);
    const colon = text.indexOf(':');
    const prefix = colon < 0 ? '' : text.slice(0, colon);
    const localName = text.slice(colon + 1);
    if (colon === 0 || localName === '' || localName.includes(':')) {
      throw new Fault(at, `the name ${text} is not valid: a colon can only join a prefix to a local name`);
    }
    if (NOT_NAME_START.test(localName)) {
      throw new Fault(at, `the name ${text} is not valid: a name cannot begin with "${localName[0]}"`);
    }
    checkName(bytes, at, to, what);
    const name: QualifiedName = {
      bytes: Buffer.from(text),
      text,
      binding: this.namespaces.binding(prefix),
      localName,
      declaredPrefix: prefix === 'xmlns' ? localName : text === 'xmlns' ? '' : undefined,
      asElement: undefined,
      asAttribute: undefined,
      declared: undefined,
      lastOwner: 0,
      firstChild: undefined,
      nextSibling: undefined,
      firstAttribute: undefined,
      nextAttribute: undefined,
      guessLength: to - at,
      hash: hashBytes(bytes, at, to),
      nextInBucket: undefined,
    };
    if (++this.size * 2 > this.buckets.length) this.grow();
    this.link(name);
    return name;
  }

  private link(name: QualifiedName): void {
    const bucket = name.hash & (this.buckets.length - 1);
    name.nextInBucket = this.buckets[bucket];
    this.buckets[bucket] = name;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Array<QualifiedName | undefined>(old.length * 2).fill(undefined);
    for (let name of old) {
      while (name !== undefined) {
        const next: QualifiedName | undefined = name.nextInBucket;
        this.link(name);
        name = next;
      }
    }
  }
}
