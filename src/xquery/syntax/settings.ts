import type { Span } from '../../support/query-error.js';
import { findCollation } from '../atomic/collations.js';
import type { Namespaces } from '../model/names.js';
import {
  CODEPOINT_COLLATION,
  DEFAULT_DECIMAL_FORMAT,
  type DecimalFormat,
  type StaticContext,
} from '../model/static-context.js';
import type { Cursor } from './cursor.js';

/** The settings that hold unless the prolog changes them. */
export interface SettingOptions {
  readonly baseUri?: string;
  readonly defaultCollation?: string;
  readonly decimalFormats?: StaticContext['decimalFormats'];
}

/** The static context while the prolog is being read, with the settings that only the parser needs. */
export class Settings {
  baseUri: string | undefined;
  defaultCollation: string;
  preservesNamespaces = true;
  inheritsNamespaces = true;
  preservesTypes = false;
  preservesBoundarySpace = false;
  isEmptyGreatest = false;
  readonly decimalFormats: Map<string, DecimalFormat>;
  readonly outputOptions = new Map<string, string>();

  constructor(options: SettingOptions) {
    this.baseUri = options.baseUri;
    this.defaultCollation = options.defaultCollation ?? CODEPOINT_COLLATION;
    this.decimalFormats = new Map([['', DEFAULT_DECIMAL_FORMAT], ...(options.decimalFormats ?? [])]);
  }

  /** Gives the absolute URI of a collation, and reports the error `code` if there is no such collation. */
  resolveCollation(cursor: Cursor, uri: string, at: Span, code: string): string {
    const collation = findCollation(uri, this.baseUri);
    if (collation) return collation.uri;
    const hint = 'For the order of a language, use "http://www.w3.org/2013/collation/UCA?lang=en".';
    cursor.report(code, at, 'this collation is not known', hint);
    return uri;
  }

  toStaticContext(text: string, namespaces: Namespaces): StaticContext {
    return {
      text,
      namespaces,
      baseUri: this.baseUri,
      defaultCollation: this.defaultCollation,
      preservesNamespaces: this.preservesNamespaces,
      inheritsNamespaces: this.inheritsNamespaces,
      preservesTypes: this.preservesTypes,
      decimalFormats: this.decimalFormats,
      outputOptions: this.outputOptions,
    };
  }
}
