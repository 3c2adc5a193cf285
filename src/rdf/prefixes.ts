import { NAME_CHARACTERS, NAME_START_CHARACTERS } from '../xml/names.js';
import { isAbsoluteIri } from './statement.js';

/** The prefixes are in the manifest, which is read whole whenever the store is opened. */
const MAX_PREFIXES = 256;
const MAX_DECLARATION_LENGTH = 256;
/** PN_PREFIX of Turtle and SPARQL, or nothing. XML also allows a leading underscore and a trailing dot. */
const PREFIX = new RegExp(`^(?:(?!_)[${NAME_START_CHARACTERS}][${NAME_CHARACTERS}]*(?<!\\.))?$`, 'u');

/** The prefixes that a store's files have declared. The first declaration of a name wins. */
export class DeclaredPrefixes {
  private readonly namespaces: Map<string, string>;

  constructor(earlier: Readonly<Record<string, string>> = {}) {
    this.namespaces = new Map(Object.entries(earlier));
  }

  /** Keeps a declaration if there is room, and if a SPARQL query could make it too. */
  add(prefix: string, namespace: string): void {
    const { namespaces } = this;
    if (namespaces.size >= MAX_PREFIXES || namespaces.has(prefix)) return;
    if (prefix.length + namespace.length > MAX_DECLARATION_LENGTH) return;
    if (PREFIX.test(prefix) && isAbsoluteIri(namespace)) namespaces.set(prefix, namespace);
  }

  /** Returns the manifest's entry, which is left out if there is no prefix. */
  toRecord(): Record<string, string> | undefined {
    return this.namespaces.size === 0 ? undefined : Object.fromEntries(this.namespaces);
  }
}
