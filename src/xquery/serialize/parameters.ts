/** The parameters of Serialization 3.1, section 3, and how they are read from text. */

import { isNcName } from '../../xml/names.js';
import { collapseSpace } from '../atomic/lexical.js';
import { failure, type XQueryError } from '../model/errors.js';
import { type Namespaces, QName } from '../model/names.js';
import type { StaticContext } from '../model/static-context.js';

const MARKUP_METHODS = ['xml', 'xhtml', 'html', 'text'] as const;
const METHODS = [...MARKUP_METHODS, 'json', 'adaptive'] as const;

export interface Parameters {
  'allow-duplicate-names': boolean;
  'byte-order-mark': boolean;
  /** The names are held by their keys. */
  'cdata-section-elements': ReadonlySet<string>;
  'doctype-public': string;
  'doctype-system': string;
  encoding: string;
  'escape-uri-attributes': boolean;
  'html-version': number | undefined;
  'include-content-type': boolean;
  indent: boolean;
  'item-separator': string | undefined;
  'json-node-output-method': (typeof MARKUP_METHODS)[number];
  'media-type': string | undefined;
  method: (typeof METHODS)[number];
  'normalization-form': string;
  'omit-xml-declaration': boolean;
  standalone: boolean | undefined;
  'suppress-indentation': ReadonlySet<string>;
  'undeclare-prefixes': boolean;
  'use-character-maps': ReadonlyMap<string, string>;
  version: string | undefined;
}

export type ParameterName = keyof Parameters;

export const DEFAULT_PARAMETERS: Readonly<Parameters> = {
  'allow-duplicate-names': false,
  'byte-order-mark': false,
  'cdata-section-elements': new Set(),
  'doctype-public': '',
  'doctype-system': '',
  encoding: 'UTF-8',
  'escape-uri-attributes': true,
  'html-version': undefined,
  'include-content-type': true,
  indent: false,
  'item-separator': undefined,
  'json-node-output-method': 'xml',
  'media-type': undefined,
  method: 'xml',
  'normalization-form': 'none',
  'omit-xml-declaration': true,
  standalone: undefined,
  'suppress-indentation': new Set(),
  'undeclare-prefixes': false,
  'use-character-maps': new Map(),
  version: undefined,
};

const BOOLEANS = new Map([
  ['yes', true],
  ['true', true],
  ['1', true],
  ['no', false],
  ['false', false],
  ['0', false],
]);

export function isParameterName(name: string): name is ParameterName {
  return Object.hasOwn(DEFAULT_PARAMETERS, name);
}

/** Reads the `output:` options of a query's prolog. */
export function declaredParameters({ outputOptions, namespaces }: StaticContext): Partial<Parameters> {
  const parameters: Partial<Parameters> = {};
  for (const [name, text] of outputOptions) {
    if (name === 'parameter-document') {
      const hint = 'A query reads no files. Declare each parameter as an option.';
      throw failure('XQST0119', `the parameter document "${text}" cannot be read`, hint);
    }
    if (!isParameterName(name) || name === 'use-character-maps')
      throw failure('XQST0109', `output:${name} is not an option of the output`);
    Object.assign(parameters, { [name]: parseParameter(name, text, namespaces) });
  }
  // Only an XML declaration can say whether a document stands alone.
  if (outputOptions.has('standalone')) parameters['omit-xml-declaration'] ??= false;
  return parameters;
}

/** Reads a parameter's value as an option or an attribute writes it. */
export function parseParameter(
  name: ParameterName,
  text: string,
  namespaces: Namespaces,
): Parameters[ParameterName] {
  const token = collapseSpace(text);
  const refuse = (wanted: string): never => {
    throw invalid(name, text, wanted);
  };
  switch (name) {
    case 'method':
    case 'json-node-output-method': {
      const methods = name === 'method' ? METHODS : MARKUP_METHODS;
      const local = token.replace(/^Q\{\}/, '');
      return methods.find((method) => method === local) ?? refuse(`one of ${methods.join(', ')}`);
    }
    case 'cdata-section-elements':
    case 'suppress-indentation':
      return new Set(
        token.match(/[^ ]+/g)?.map((word) => nameKey(word, namespaces) ?? refuse('a list of element names')),
      );
    case 'standalone':
      return token === 'omit' ? undefined : (BOOLEANS.get(token) ?? refuse('yes, no or omit'));
    case 'html-version':
      return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(token) ? Number(token) : refuse('a decimal number');
    case 'doctype-public':
      return /^[-\w \r\n'()+,./:=?;!*#@$%]*$/.test(text) ? text : refuse('a public identifier');
    case 'doctype-system':
      return text.includes('"') && text.includes("'")
        ? refuse('a text with one kind of quotes at most')
        : text;
    case 'item-separator':
      return text;
    case 'encoding':
    case 'media-type':
    case 'normalization-form':
    case 'version':
      return token;
    default:
      return BOOLEANS.get(token) ?? refuse('yes or no');
  }
}

function nameKey(word: string, namespaces: Namespaces): string | undefined {
  const [, written, prefix, local] = /^(?:Q\{([^{}]*)\}|([^:]+):)?(.*)$/.exec(word) as RegExpExecArray;
  const uri = written ?? (prefix === undefined ? (namespaces.get('') ?? '') : namespaces.get(prefix));
  return uri !== undefined && isNcName(local) ? new QName(uri, local).key : undefined;
}

function invalid(name: string, text: string, wanted: string): XQueryError {
  return failure('SEPM0016', `the output parameter ${name} must be ${wanted}, but is "${text.slice(0, 60)}"`);
}
