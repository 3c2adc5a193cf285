import { Entities } from './entities.js';

export interface AttributeDeclaration {
  readonly isId: boolean;
  /** True for the types IDREF and IDREFS. */
  readonly isIdReference: boolean;
  /** True for every attribute type except CDATA. */
  readonly isTokenized: boolean;
  /** The ordinal of the last tag that had this attribute, to find the defaults that a tag lacks. */
  lastTag: number;
}

export interface AttributeDefault {
  readonly declaration: AttributeDeclaration;
  /** A space and `name="value"`, ready for a start tag. */
  readonly written: Buffer;
}

/** The attributes declared for one element. */
export class AttributeList {
  readonly defaults: AttributeDefault[] = [];
  /** False while the declarations change nothing about the element's tags. */
  hasEffect = false;
  private readonly declarations = new Map<string, AttributeDeclaration>();

  get(name: string): AttributeDeclaration | undefined {
    return this.declarations.get(name);
  }

  /** The first declaration of a name wins. */
  declare(name: string, type: string, writtenDefault: Buffer | undefined): void {
    if (this.declarations.has(name)) return;
    const declaration = {
      isId: type === 'ID',
      isIdReference: type.startsWith('IDREF'),
      isTokenized: type !== 'CDATA',
      lastTag: 0,
    };
    this.declarations.set(name, declaration);
    if (writtenDefault !== undefined) this.defaults.push({ declaration, written: writtenDefault });
    this.hasEffect ||= declaration.isTokenized || writtenDefault !== undefined;
  }
}

/** The declarations that matter to a non-validating reader. Once read, a DTD can serve many documents. */
export class Dtd {
  readonly entities = new Entities();
  /**
   * The attribute lists, keyed by the element's name as written, because a DTD knows nothing of namespaces.
   */
  readonly attributeLists = new Map<string, AttributeList>();
}
