/** The XML method (Serialization 3.1, section 5). */

import { failure, type XQueryError } from '../model/errors.js';
import type { XNode } from '../model/items.js';
import type { Namespaces, QName } from '../model/names.js';
import { NO_NAMESPACES, type StartTag } from '../nodes/scopes.js';
import { type Characters, type Escape, hex, reference } from './characters.js';
import type { Parameters } from './parameters.js';
import type { Output, Writer } from './writer.js';

/** These match `<`, `>`, `&`, control characters, and the line ends that a parser would change. */
const TEXT_SPECIALS = /[^\t\n -%'-;=?-~\xa0-\u2027\u2029-\uffff]/;
export const ATTRIBUTE_SPECIALS = /[^ !#-%'-;=?-~\xa0-\u2027\u2029-\uffff]/;
const MAX_CACHED_TAGS = 4096;

/** The tags of one element name, which are made once. */
class Tags {
  readonly opening: string;
  readonly start: string;
  readonly empty: string;
  readonly end: string;
  readonly holdsCdata: boolean;
  readonly name: QName;

  constructor(name: QName, written: string, holdsCdata: boolean) {
    this.name = name;
    // Joining makes flat strings, which are quicker to copy than those that `+` makes.
    this.opening = ['<', written].join('');
    this.start = ['<', written, '>'].join('');
    this.empty = ['<', written, '/>'].join('');
    this.end = ['</', written, '>'].join('');
    this.holdsCdata = holdsCdata;
  }
}

export class XmlWriter implements Writer {
  protected readonly output: Output;
  protected readonly parameters: Parameters;
  protected readonly characters: Characters;
  protected readonly escapeText: Escape;
  protected readonly escapeValue: Escape;
  private readonly tagsByLocalName = new Map<string, Tags>();
  private readonly open: Tags[] = [];
  /** The namespaces that the output has declared outside all elements, and at each open one. */
  private readonly scopes: Namespaces[] = [NO_NAMESPACES];
  /** The rest of the last start tag if content follows, and if none does. They are empty once either is written. */
  private startRest = '';
  private emptyRest = '';
  /** The text of a CDATA section, which is held because `]]>` may come in pieces. */
  private cdata = '';
  private hasRoot = false;
  private readonly mustBeDocument: boolean;
  private readonly changesNothing: boolean;

  constructor(output: Output, parameters: Parameters, characters: Characters) {
    this.output = output;
    this.parameters = parameters;
    this.characters = characters;
    const replace = parameters.version === '1.1' ? reference : referenceInXml10;
    this.escapeText = characters.escaper(TEXT_SPECIALS, replace);
    this.escapeValue = characters.escaper(ATTRIBUTE_SPECIALS, replace);
    this.mustBeDocument =
      parameters.method !== 'html' &&
      (parameters['doctype-system'] !== '' || parameters.standalone !== undefined);
    this.changesNothing =
      parameters.method === 'xml' &&
      characters.areUnchanged &&
      parameters['cdata-section-elements'].size === 0 &&
      parameters.version !== '1.1' &&
      !this.mustBeDocument;
  }

  startElement(tag: StartTag): void {
    const { scopes } = this;
    if (this.open.length === 0) this.startRoot(tag.name);
    else this.startContent();
    const tags = this.tagsOf(tag.name);
    const outer = scopes[scopes.length - 1];
    if (tag.count === 0 && tag.scope === outer) {
      this.startRest = tags.start;
      this.emptyRest = tags.empty;
      scopes.push(outer);
    } else {
      this.output.text += tags.opening;
      scopes.push(tag.scope === outer ? outer : this.declare(tag.scope, outer));
      for (let i = 0; i < tag.count; i++)
        this.output.text += this.attribute(tag.names[i], tag.values[i], tag.name);
      this.startRest = '>';
      this.emptyRest = '/>';
    }
    this.open.push(tags);
  }

  endElement(): void {
    this.closeElement();
  }

  private closeElement(): void {
    if (this.cdata !== '') this.startContent();
    const tags = this.open.pop() as Tags;
    this.scopes.pop();
    this.output.text += this.startRest === '' ? tags.end : this.emptyRest;
    this.startRest = '';
  }

  text(text: string): void {
    const { open } = this;
    if (open.length === 0) {
      if (this.mustBeDocument && /[^ \t\r\n]/.test(text)) throw this.notDocument('text outside its element');
    } else if (open[open.length - 1].holdsCdata) {
      this.cdata += text;
      return;
    }
    this.raw(this.escapeText(text));
  }

  comment(text: string): void {
    this.raw(`<!--${this.literal(text)}-->`);
  }

  instruction(target: QName, text: string): void {
    this.raw(`<?${this.literal(text === '' ? target.local : `${target.local} ${text}`)}?>`);
  }

  raw(text: string): void {
    this.startContent();
    this.output.text += text;
  }

  takeWhole(): boolean {
    return false;
  }

  acceptsWrittenXml(element: XNode, scope: Namespaces): boolean {
    if (!this.changesNothing) return false;
    const outer = this.scopes[this.scopes.length - 1];
    if (outer.size === 0 && scope.size === 0) return true;
    const own = element.inScopeNamespaces();
    for (const [prefix, uri] of scope) if ((own.get(prefix) ?? outer.get(prefix)) !== uri) return false;
    // The element must not fall into the default namespace around it, or repeat a declaration.
    return (!outer.has('') || own.has('')) && ![...own].some(([prefix, uri]) => outer.get(prefix) === uri);
  }

  flush(): void {
    this.hasRoot = false;
  }

  protected attribute(name: QName, value: string, _element: QName): string {
    return ` ${this.literal(name.toString())}="${this.escapeValue(value)}"`;
  }

  protected doctype(root: QName): string {
    return this.parameters['doctype-system'] === '' ? '' : this.doctypeNamed(root.toString());
  }

  protected doctypeNamed(name: string): string {
    const { 'doctype-public': publicId, 'doctype-system': systemId } = this.parameters;
    const system = systemId && (systemId.includes('"') ? ` '${systemId}'` : ` "${systemId}"`);
    return this.literal(`<!DOCTYPE ${name} ${publicId ? `PUBLIC "${publicId}"` : 'SYSTEM'}${system}>`);
  }

  protected holdsCdata(name: QName): boolean {
    const names = this.parameters['cdata-section-elements'];
    return names.size > 0 && names.has(name.key);
  }

  /** Ends the innermost element. If it is empty, its start tag ends with `close`, and it has no end tag. */
  protected endVoidElement(close: string): void {
    this.emptyRest = this.emptyRest.slice(0, -'/>'.length) + close;
    this.closeElement();
  }

  /** Prepares a name, a comment or other text in which nothing can be escaped. */
  protected literal(text: string): string {
    return this.changesNothing ? text : this.characters.checked(this.characters.normalize(text));
  }

  private startContent(): void {
    if (this.startRest !== '') {
      this.output.text += this.startRest;
      this.startRest = '';
    }
    if (this.cdata !== '') this.writeCdata();
  }

  private writeCdata(): void {
    const { lacking } = this.characters;
    const pieces = this.characters.normalize(this.cdata).split(new RegExp(`(\\r|${lacking ?? '\\r'})`, 'u'));
    this.cdata = '';
    for (const [i, piece] of pieces.entries()) {
      if (i % 2 === 1) this.output.text += reference(piece);
      else if (piece !== '') this.output.text += `<![CDATA[${piece.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;
    }
  }

  private startRoot(name: QName): void {
    if (this.hasRoot) {
      if (this.mustBeDocument) throw this.notDocument('several elements');
      return;
    }
    this.hasRoot = true;
    const doctype = this.doctype(name);
    if (doctype !== '') this.output.text += this.parameters.indent ? `${doctype}\n` : doctype;
  }

  private notDocument(what: string): XQueryError {
    return failure('SEPM0004', `output with a DOCTYPE or a standalone declaration cannot have ${what}`);
  }

  private tagsOf(name: QName): Tags {
    const { tagsByLocalName } = this;
    let tags = tagsByLocalName.get(name.local);
    if (!tags || (tags.name !== name && (tags.name.prefix !== name.prefix || tags.name.uri !== name.uri))) {
      if (tagsByLocalName.size === MAX_CACHED_TAGS) tagsByLocalName.clear();
      tags = new Tags(name, this.literal(name.toString()), this.holdsCdata(name));
      tagsByLocalName.set(name.local, tags);
    }
    return tags;
  }

  /** Writes the declarations that turn the scope `outer` into `scope`, and gives the scope that results. */
  private declare(scope: Namespaces, outer: Namespaces): Namespaces {
    let kept: Map<string, string> | undefined;
    for (const [prefix, uri] of scope) if (outer.get(prefix) !== uri) this.declareOne(prefix, uri);
    for (const [prefix, uri] of outer) {
      if (scope.has(prefix)) continue;
      if (prefix === '' || this.parameters['undeclare-prefixes']) this.declareOne(prefix, '');
      else kept = (kept ?? new Map(scope)).set(prefix, uri);
    }
    return kept ?? scope;
  }

  private declareOne(prefix: string, uri: string): void {
    this.output.text += ` ${prefix === '' ? 'xmlns' : `xmlns:${this.literal(prefix)}`}="${this.escapeValue(uri)}"`;
  }
}

/** A control character can come from a variable that the caller binds. */
function referenceInXml10(character: string): string {
  if (character >= ' ' || '\t\n\r'.includes(character)) return reference(character);
  throw failure('SERE0006', `XML 1.0 does not allow the character #x${hex(character)}`);
}

/** Checks the parameters that concern XML's version, and gives the XML declaration if one is wanted. */
export function xmlDeclaration(parameters: Parameters): string {
  const { version = '1.0', standalone, encoding, indent } = parameters;
  if (version !== '1.0' && version !== '1.1')
    throw failure('SESU0013', `the version of XML must be 1.0 or 1.1, but is "${version}"`);
  if (version === '1.0' && parameters['undeclare-prefixes'])
    throw failure('SEPM0010', 'undeclare-prefixes needs the version 1.1 of XML');
  if (parameters['omit-xml-declaration']) {
    if (standalone === undefined && (version === '1.0' || parameters['doctype-system'] === '')) return '';
    const what = standalone === undefined ? 'a DOCTYPE in XML 1.1' : 'the parameter standalone';
    throw failure('SEPM0009', `${what} needs an XML declaration`, 'Set omit-xml-declaration to "no".');
  }
  const alone = standalone === undefined ? '' : ` standalone="${standalone ? 'yes' : 'no'}"`;
  return `<?xml version="${version}" encoding="${encoding}"${alone}?>${indent ? '\n' : ''}`;
}
