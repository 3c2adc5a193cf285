/** The XHTML and HTML methods (Serialization 3.1, sections 6 and 7). */

import { failure } from '../model/errors.js';
import { QName } from '../model/names.js';
import { StartTag } from '../nodes/scopes.js';
import { type Characters, type Escape, hex, reference } from './characters.js';
import {
  BOOLEAN_ATTRIBUTES,
  EMPTY_IN_HTML4,
  RAW_TEXT_ELEMENTS,
  UNPREFIXED_NAMESPACES,
  URI_ATTRIBUTES,
  VOID_IN_HTML5,
  XHTML_NAMESPACE,
} from './html-names.js';
import type { Parameters } from './parameters.js';
import type { Output } from './writer.js';
import { XmlWriter } from './xml-writer.js';

/** An `&` before `{` begins a script's value, and stays. */
const HTML_ATTRIBUTE_SPECIALS = /[>"\t\n\r\x7f-\x9f\u2028]|&(?!\{)/;

export class HtmlWriter extends XmlWriter {
  private readonly isXhtml: boolean;
  private readonly isHtml5: boolean;
  private readonly escapeHtmlValue: Escape;
  private readonly unescaped: Escape;
  /** The HTML name of each open element, or '' for one that is not HTML. */
  private readonly names: string[] = [];
  /** How many `script` and `style` elements are open. */
  private rawDepth = 0;
  /** The depth inside a `meta` element that is left out, because a new one has replaced it. */
  private skippedDepth = 0;

  constructor(output: Output, parameters: Parameters, characters: Characters) {
    super(output, parameters, characters);
    this.isXhtml = parameters.method === 'xhtml';
    const version = parameters['html-version'] ?? (this.isXhtml ? 4 : Number(parameters.version ?? 5));
    if (!(version >= 1 && version <= 5))
      throw failure(
        'SESU0013',
        `the version of HTML must be 5.0 or earlier, but is ${parameters['html-version'] ?? parameters.version}`,
      );
    this.isHtml5 = version === 5;
    this.escapeHtmlValue = characters.escaper(HTML_ATTRIBUTE_SPECIALS, reference);
    this.unescaped = characters.unescaped();
  }

  /** Gives the name in lower case if it is that of an HTML element, and otherwise ''. */
  htmlName({ uri, local }: QName): string {
    const isHtml =
      uri === (this.isXhtml ? XHTML_NAMESPACE : '') ||
      (this.isHtml5 && (uri === '' || uri === XHTML_NAMESPACE));
    return isHtml ? local.toLowerCase() : '';
  }

  override startElement(given: StartTag): void {
    const name = this.htmlName(given.name);
    const addsContentType = this.parameters['include-content-type'];
    if (
      this.skippedDepth > 0 ||
      (addsContentType && name === 'meta' && this.names.at(-1) === 'head' && givesContentType(given))
    ) {
      this.skippedDepth++;
      return;
    }
    const tag = this.isHtml5 ? withoutHtmlPrefixes(given) : given;
    super.startElement(tag);
    this.names.push(name);
    if (!this.isXhtml && RAW_TEXT_ELEMENTS.has(name)) this.rawDepth++;
    if (addsContentType && name === 'head') this.writeContentType(tag);
  }

  override endElement(): void {
    if (this.skippedDepth > 0) {
      this.skippedDepth--;
      return;
    }
    const name = this.names.pop() as string;
    if (!this.isXhtml && RAW_TEXT_ELEMENTS.has(name)) this.rawDepth--;
    if ((this.isHtml5 ? VOID_IN_HTML5 : EMPTY_IN_HTML4).has(name)) {
      this.endVoidElement(this.isXhtml ? ' />' : '>');
    } else {
      if (name !== '' || this.isXhtml) this.raw('');
      super.endElement();
    }
  }

  override text(text: string): void {
    if (this.skippedDepth > 0) return;
    this.checkControls(text);
    if (this.rawDepth > 0) this.raw(this.unescaped(text));
    else super.text(text);
  }

  override instruction(target: QName, text: string): void {
    if (this.isXhtml) {
      super.instruction(target, text);
    } else {
      if (text.includes('>'))
        throw failure('SERE0015', 'a processing instruction in HTML cannot contain ">"');
      this.raw(`<?${this.literal(text === '' ? target.local : `${target.local} ${text}`)}>`);
    }
  }

  protected override attribute(name: QName, given: string, element: QName): string {
    const elementName = this.htmlName(element);
    const key = name.uri === '' ? name.local.toLowerCase() : '';
    const isUri = this.parameters['escape-uri-attributes'] && URI_ATTRIBUTES.get(key)?.has(elementName);
    const value = isUri ? given.normalize('NFC').replace(/[^ -~]+/g, encodeURIComponent) : given;
    this.checkControls(value);
    const written = this.literal(name.toString());
    if (this.rawDepth > 0) return ` ${written}="${this.unescaped(value)}"`;
    if (this.isXhtml || elementName === '') return super.attribute(name, value, element);
    if (BOOLEAN_ATTRIBUTES.has(key) && value.toLowerCase() === key) return ` ${written}`;
    return ` ${written}="${this.escapeHtmlValue(value)}"`;
  }

  protected override doctype(root: QName): string {
    const { 'doctype-public': publicId, 'doctype-system': systemId } = this.parameters;
    if (this.isXhtml && systemId !== '') return super.doctype(root);
    if (!this.isXhtml && (publicId !== '' || systemId !== '')) return this.doctypeNamed('html');
    if (!this.isHtml5 || this.htmlName(root) !== 'html') return '';
    return `<!DOCTYPE ${this.isXhtml ? root.local : 'html'}>`;
  }

  protected override holdsCdata(name: QName): boolean {
    return (this.isXhtml || this.htmlName(name) === '') && super.holdsCdata(name);
  }

  private writeContentType({ name, scope }: StartTag): void {
    const { 'media-type': mediaType = 'text/html', encoding } = this.parameters;
    const meta = new StartTag();
    meta.reset(new QName(name.uri, 'meta', name.prefix), false);
    meta.scope = scope;
    meta.add(new QName('', 'http-equiv'), 'Content-Type');
    meta.add(new QName('', 'content'), `${mediaType}; charset=${encoding}`);
    super.startElement(meta);
    this.endVoidElement(this.isXhtml ? ' />' : '>');
  }

  private checkControls(text: string): void {
    const control = this.isXhtml || this.isHtml5 ? null : /[\x7f-\x9f]/.exec(text);
    if (control)
      throw failure('SERE0014', `HTML before version 5 does not allow the character #x${hex(control[0])}`);
  }
}

function givesContentType({ names, values, count }: StartTag): boolean {
  const at = names.slice(0, count).findIndex(({ local }) => local.toLowerCase() === 'http-equiv');
  return at >= 0 && values[at].trim().toLowerCase() === 'content-type';
}

/** Applies the prefix normalisation of HTML5. A prefix that an attribute uses stays declared. */
function withoutHtmlPrefixes(given: StartTag): StartTag {
  if (given.scope.size === 0) return given;
  const tag = given.clone();
  const used = tag.names.map(({ prefix }) => prefix);
  const scope = new Map(
    [...tag.scope].filter(
      ([prefix, uri]) => prefix === '' || !UNPREFIXED_NAMESPACES.has(uri) || used.includes(prefix),
    ),
  );
  if (UNPREFIXED_NAMESPACES.has(tag.name.uri)) {
    tag.name = new QName(tag.name.uri, tag.name.local);
    scope.set('', tag.name.uri);
  }
  tag.scope = scope;
  return tag;
}
