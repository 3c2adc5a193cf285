/** XML Schema's built-in simple types, as a tree of derivation. */

/** Each type's name, with the name of its base. A base comes before the types derived from it. */
const BASES = {
  anyAtomicType: undefined,
  untypedAtomic: 'anyAtomicType',
  string: 'anyAtomicType',
  normalizedString: 'string',
  token: 'normalizedString',
  language: 'token',
  NMTOKEN: 'token',
  Name: 'token',
  NCName: 'Name',
  ID: 'NCName',
  IDREF: 'NCName',
  ENTITY: 'NCName',
  boolean: 'anyAtomicType',
  decimal: 'anyAtomicType',
  integer: 'decimal',
  nonPositiveInteger: 'integer',
  negativeInteger: 'nonPositiveInteger',
  long: 'integer',
  int: 'long',
  short: 'int',
  byte: 'short',
  nonNegativeInteger: 'integer',
  positiveInteger: 'nonNegativeInteger',
  unsignedLong: 'nonNegativeInteger',
  unsignedInt: 'unsignedLong',
  unsignedShort: 'unsignedInt',
  unsignedByte: 'unsignedShort',
  float: 'anyAtomicType',
  double: 'anyAtomicType',
  duration: 'anyAtomicType',
  yearMonthDuration: 'duration',
  dayTimeDuration: 'duration',
  dateTime: 'anyAtomicType',
  dateTimeStamp: 'dateTime',
  date: 'anyAtomicType',
  time: 'anyAtomicType',
  gYearMonth: 'anyAtomicType',
  gYear: 'anyAtomicType',
  gMonthDay: 'anyAtomicType',
  gDay: 'anyAtomicType',
  gMonth: 'anyAtomicType',
  hexBinary: 'anyAtomicType',
  base64Binary: 'anyAtomicType',
  anyURI: 'anyAtomicType',
  QName: 'anyAtomicType',
  NOTATION: 'anyAtomicType',
  numeric: 'anyAtomicType',
  error: 'anyAtomicType',
} as const;

export type AtomicTypeName = keyof typeof BASES;

const NUMERIC_MEMBERS: readonly AtomicTypeName[] = ['double', 'float', 'decimal'];

/** An atomic type, or one of the two unions: `xs:numeric`, and `xs:error`, which has no members. */
export class AtomicType {
  /** The local name. */
  readonly name: AtomicTypeName;
  readonly base: AtomicType | undefined;
  /** The ancestor just below `xs:anyAtomicType`, which may be this type. */
  readonly primitive: AtomicType;

  constructor(name: AtomicTypeName, base: AtomicType | undefined) {
    this.name = name;
    this.base = base;
    this.primitive = base?.base ? base.primitive : this;
  }

  /** Tells whether every value of this type is a value of `other`. */
  derivesFrom(other: AtomicType): boolean {
    if (other.name === 'numeric' && NUMERIC_MEMBERS.includes(this.primitive.name)) return true;
    for (let type: AtomicType | undefined = this; type; type = type.base) if (type === other) return true;
    return this.name === 'error';
  }

  toString(): string {
    return `xs:${this.name}`;
  }
}

function makeTypes(): Record<AtomicTypeName, AtomicType> {
  const types = new Map<string | undefined, AtomicType>();
  for (const [name, base] of Object.entries(BASES))
    types.set(name, new AtomicType(name as AtomicTypeName, types.get(base)));
  return Object.fromEntries(types);
}

/** The types by local name. There is one object for each, so they are compared by identity. */
export const XS: Readonly<Record<AtomicTypeName, AtomicType>> = makeTypes();

export function atomicTypeNamed(local: string): AtomicType | undefined {
  return Object.hasOwn(XS, local) ? XS[local as AtomicTypeName] : undefined;
}
