import { hashBytes } from '../bytes/byte-hash.js';
import { hasAt } from '../characters.js';
import { Fault } from '../fault.js';
import { NAME_PATTERN } from '../syntax/patterns.js';
import { checkDepth } from './budget.js';

export type EntityKind = 'internal' | 'external' | 'unparsed';

/** A general entity. The fields from `references` on are filled in when it is first used. */
export class Entity {
  readonly name: string;
  readonly nameBytes: Buffer;
  readonly kind: EntityKind;
  /** The replacement text. */
  readonly bytes: Buffer;
  /** Whether this entity, or one inside it, is declared in the external subset or in a parameter entity. */
  needsExternalMarkup: boolean;
  nextWithHash: Entity | undefined = undefined;
  /** The entities that its text refers to, in order. */
  references: Entity[] = [];
  /**
   * The total length of the replacement texts that expanding one reference reads, even if they yield nothing.
   */
  cost = 0;
  /** The nesting depth of the expansion, counting this entity. It is zero until the entity is measured. */
  height = 0;
  /** The text as it is stored in element content, followed by a zero byte. */
  content: Buffer | undefined = undefined;
  fitsAttribute = false;

  constructor(name: string, kind: EntityKind, text: string, isExternalMarkup: boolean) {
    this.name = name;
    this.nameBytes = Buffer.from(name);
    this.kind = kind;
    this.bytes = Buffer.from(text);
    this.needsExternalMarkup = isExternalMarkup;
  }
}

export interface EntityResolver {
  /**
   * Returns the entity that `bytes[at..end)` refers to, measured and safe to expand. A fault is reported at
   * `at`.
   */
  resolve(bytes: Buffer, at: number, end: number): Entity;
}

const PREDEFINED = new Set(['amp', 'lt', 'gt', 'quot', 'apos']);
/**
 * Matches entity references. It also matches comments, processing instructions and CDATA sections, in order
 * to skip what looks like a reference inside them.
 */
const REFERENCES = new RegExp(
  `<!--[^]*?(?:-->|$)|<\\?[^]*?(?:\\?>|$)|<!\\[CDATA\\[[^]*?(?:\\]\\]>|$)|&(${NAME_PATTERN});`,
  'g',
);

/** The general entities of a DTD, found by the bytes of their names so that a reference costs no string. */
export class Entities implements EntityResolver {
  /** Why declarations may be missing, for the message about an undefined entity. */
  unread: string | undefined = undefined;
  private readonly byHash = new Map<number, Entity>();

  /** The first declaration of a name wins. */
  declare(entity: Entity): void {
    const { nameBytes } = entity;
    if (PREDEFINED.has(entity.name) || this.find(nameBytes, 0, nameBytes.length) !== undefined) return;
    const hash = hashBytes(nameBytes, 0, nameBytes.length);
    entity.nextWithHash = this.byHash.get(hash);
    this.byHash.set(hash, entity);
  }

  resolve(bytes: Buffer, at: number, end: number): Entity {
    const entity = this.find(bytes, at + 1, end - 1);
    if (entity === undefined) throw this.undefinedEntity(bytes.toString('utf8', at + 1, end - 1), at);
    if (entity.height === 0) this.measure(entity, [], at);
    return entity;
  }

  /** Returns the entity whose name is `bytes[from..to)`, if it is declared. */
  find(bytes: Buffer, from: number, to: number): Entity | undefined {
    let entity = this.byHash.get(hashBytes(bytes, from, to));
    for (; entity !== undefined; entity = entity.nextWithHash) {
      if (entity.nameBytes.length === to - from && hasAt(bytes, from, entity.nameBytes)) break;
    }
    return entity;
  }

  /** Computes an entity's cost and height without expanding it. Each entity is visited only once. */
  private measure(entity: Entity, enclosing: Entity[], at: number): void {
    const subject = `the entity &${entity.name};`;
    if (entity.kind === 'external') {
      throw new Fault(
        at,
        `${subject} is external, and external entities are never read; put its text in its place`,
      );
    }
    if (entity.kind === 'unparsed') throw new Fault(at, `${subject} is unparsed (NDATA), so it has no text`);
    if (enclosing.includes(entity)) throw new Fault(at, `${subject} refers to itself`);
    const path = [...enclosing, entity];
    checkDepth(path.length, at);

    const references: Entity[] = [];
    let cost = entity.bytes.length;
    let height = 1;
    for (const [, name] of entity.bytes.toString().matchAll(REFERENCES)) {
      if (name === undefined || PREDEFINED.has(name)) continue;
      const nameBytes = Buffer.from(name);
      const inner = this.find(nameBytes, 0, nameBytes.length);
      if (inner === undefined) throw this.undefinedEntity(name, at);
      if (inner.height === 0) this.measure(inner, path, at);
      references.push(inner);
      cost += inner.cost;
      height = Math.max(height, inner.height + 1);
      entity.needsExternalMarkup ||= inner.needsExternalMarkup;
    }
    checkDepth(height, at);
    entity.references = references;
    entity.cost = cost;
    entity.height = height;
  }

  private undefinedEntity(name: string, at: number): Fault {
    const cause = this.unread === undefined ? '' : ` (${this.unread})`;
    return new Fault(
      at,
      `the entity &${name}; is not defined${cause}; name a DTD that declares it with --dtd FILE`,
    );
  }
}
