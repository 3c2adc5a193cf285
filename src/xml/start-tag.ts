import {
  AMPERSAND,
  APOSTROPHE,
  EQUALS,
  GREATER_THAN,
  INCOMPLETE,
  isNameByte,
  LESS_THAN,
  NONCHARACTER_LEAD,
  QUOTE,
  SLASH,
  skipSpace,
  skipVerbatimValue,
} from './characters.js';
import { decodeAttributeValue } from './decode.js';
import { brokenMarkup, Fault } from './fault.js';
import { MAX_ATTRIBUTE_VALUE_BYTES, MAX_ATTRIBUTES, skipBoundedName, tooLong, tooMany } from './limits.js';
import { isRightGuess, type NameTable, type QualifiedName } from './scan/names.js';
import { checkCharacter } from './syntax/legal-characters.js';
import { isEntityReference, skipReference } from './syntax/references.js';

/** The position of an attribute in its tag's bytes. The value is the text between the quotes. */
export class AttributeSpan {
  start = 0;
  nameEnd = 0;
  /** The name, if the tag was parsed with a table of names. */
  name: QualifiedName | undefined = undefined;
  valueStart = 0;
  valueEnd = 0;
  /** True when the value has nothing to decode. */
  verbatim = true;
  /** True when the value refers to an entity of the DTD. */
  hasEntity = false;
}

/**
 * The positions of the name and attributes in the start tag parsed last. One instance is reused for every
 * tag.
 */
export class StartTag {
  start = 0;
  nameEnd = 0;
  /** The name, if the tag was parsed with a table of names. */
  name: QualifiedName | undefined = undefined;
  isEmptyElement = false;
  attributeCount = 0;
  /** True when a value refers to an entity of the DTD. */
  hasEntity = false;
  /** True when an attribute is a namespace declaration. It is set only with a table of names. */
  declaresNamespaces = false;
  /** The first `attributeCount` are this tag's, namespace declarations included. */
  readonly attributes: AttributeSpan[] = [];
  private readonly allowsBareAmpersands: boolean;

  constructor(allowsBareAmpersands = false) {
    this.allowsBareAmpersands = allowsBareAmpersands;
  }

  /**
   * Parses the tag whose `<` is at `start`. Returns the index past its `>`, or INCOMPLETE. It interns the tag's
   * names in `names`, and first tries `guess` for the element's.
   */
  parse(bytes: Buffer, start: number, end: number, names?: NameTable, guess?: QualifiedName): number {
    const isGuessed = guess !== undefined && isRightGuess(guess, bytes, start + 1);
    let at = isGuessed ? start + 1 + guess.guessLength : skipBoundedName(bytes, start + 1);
    if (at === end) return INCOMPLETE;
    if (at === start + 1) {
      throw brokenMarkup(
        start,
        'this "<" does not begin a tag; write "&lt;" for a less-than sign',
        bytes[at],
      );
    }
    this.start = start;
    this.nameEnd = at;
    this.name = isGuessed ? guess : names?.intern(bytes, start + 1, at, 'an element name');
    this.attributeCount = 0;
    this.hasEntity = false;
    this.declaresNamespaces = false;
    while (at !== INCOMPLETE) {
      at = skipSpace(bytes, at);
      this.isEmptyElement = bytes[at] === SLASH;
      if (this.isEmptyElement) at++;
      if (bytes[at] === GREATER_THAN) return at + 1;
      if (at === end) break;
      if (this.isEmptyElement) throw new Fault(at, 'expected ">" after the "/" in a tag');
      at = this.parseAttribute(bytes, at, end, names);
      if (at !== INCOMPLETE && isNameByte(bytes[at]))
        throw new Fault(at, 'expected a space between attributes');
    }
    return INCOMPLETE;
  }

  private parseAttribute(bytes: Buffer, start: number, end: number, names: NameTable | undefined): number {
    const isFirst = this.attributeCount === 0;
    const previous = isFirst ? this.name : this.attributes[this.attributeCount - 1].name;
    const guess = isFirst ? previous?.firstAttribute : previous?.nextAttribute;
    const isGuessed = guess !== undefined && isRightGuess(guess, bytes, start);
    const nameEnd = isGuessed ? start + guess.guessLength : skipBoundedName(bytes, start);
    if (nameEnd === start) throw new Fault(start, 'expected an attribute name or the ">" that ends the tag');
    const equals = skipSpace(bytes, nameEnd);
    if (equals === end) return INCOMPLETE;
    const name = isGuessed ? guess : names?.intern(bytes, start, nameEnd, 'an attribute name');
    if (bytes[equals] !== EQUALS) {
      const text = bytes.toString('utf8', start, nameEnd);
      throw new Fault(equals, `expected "=" and a value after the attribute name ${text}`);
    }
    const quote = skipSpace(bytes, equals + 1);
    if (quote === end) return INCOMPLETE;
    if (bytes[quote] !== QUOTE && bytes[quote] !== APOSTROPHE) {
      const text = bytes.toString('utf8', start, nameEnd);
      throw new Fault(quote, `the value of the attribute ${text} must be in quotes`);
    }

    if (this.attributeCount === this.attributes.length) {
      if (this.attributeCount === MAX_ATTRIBUTES)
        throw tooMany(start, 'attributes on one element', MAX_ATTRIBUTES);
      this.attributes.push(new AttributeSpan());
    }
    const span = this.attributes[this.attributeCount++];
    span.start = start;
    span.nameEnd = nameEnd;
    span.name = name;
    if (name?.declaredPrefix !== undefined) this.declaresNamespaces = true;
    if (!isGuessed && previous !== undefined) {
      if (isFirst) previous.firstAttribute = span.name;
      else previous.nextAttribute = span.name;
    }
    const next = parseValue(bytes, quote, end, span, this.allowsBareAmpersands);
    if ((next === INCOMPLETE ? end : span.valueEnd) - span.valueStart > MAX_ATTRIBUTE_VALUE_BYTES) {
      throw tooLong(start, 'the value of this attribute', MAX_ATTRIBUTE_VALUE_BYTES);
    }
    if (span.hasEntity) this.hasEntity = true;
    return next;
  }
}

function parseValue(
  bytes: Buffer,
  quote: number,
  end: number,
  span: AttributeSpan,
  allowsBareAmpersands: boolean,
): number {
  span.valueStart = quote + 1;
  span.verbatim = true;
  span.hasEntity = false;
  let at = quote + 1;
  while (at !== INCOMPLETE) {
    at = skipVerbatimValue(bytes, at);
    const byte = bytes[at];
    if (byte === bytes[quote]) {
      span.valueEnd = at;
      return at + 1;
    }
    if (at === end) break;
    if (byte === LESS_THAN) {
      throw new Fault(at, 'an attribute value cannot hold "<"; close its quotes, or write "&lt;"');
    }
    checkCharacter(bytes, at);
    if (byte !== QUOTE && byte !== APOSTROPHE && byte !== NONCHARACTER_LEAD) span.verbatim = false;
    if (byte === AMPERSAND && isEntityReference(bytes, at)) span.hasEntity = true;
    at = byte === AMPERSAND && !allowsBareAmpersands ? skipReference(bytes, at, end) : at + 1;
  }
  return INCOMPLETE;
}

/**
 * The namespaces that a start tag declares, in order. The default namespace has the prefix ''. The bytes
 * begin with a well-formed start tag and hold all of it; more may follow.
 */
export function namespaceDeclarations(startTag: Buffer): [prefix: string, uri: string][] {
  const tag = new StartTag();
  tag.parse(startTag, 0, startTag.length);
  const declarations: [prefix: string, uri: string][] = [];
  for (const { start, nameEnd, valueStart, valueEnd } of tag.attributes) {
    const name = startTag.toString('utf8', start, nameEnd);
    if (name !== 'xmlns' && !name.startsWith('xmlns:')) continue;
    const uri = decodeAttributeValue(startTag, valueStart, valueEnd).toString();
    declarations.push([name.slice('xmlns:'.length), uri]);
  }
  return declarations;
}
