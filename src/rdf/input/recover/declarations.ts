import { RDF_NS, XSD_NS } from '../../terms.js';

/** The prefixes that can stand for nothing else, and that exporters therefore forget to declare. */
const STANDARD_NAMESPACES: readonly (readonly [string, string])[] = [
  ['rdf', RDF_NS],
  ['rdfs', 'http://www.w3.org/2000/01/rdf-schema#'],
  ['owl', 'http://www.w3.org/2002/07/owl#'],
  ['xsd', XSD_NS],
];
const PREFIX_DIRECTIVE = /(?:^|>\s*\.?)\s*@?prefix\s+([^\s:<]*)/gi;
const BASE_DIRECTIVE = /(?:^|>\s*\.?)\s*(?:@base\b|base\s*<)/i;
const WITHOUT_DOT = /^(\s*@(?:prefix\s+[^\s:]*:|base)\s*<[^\s>]*>)(?=\s*(?:#.*\s*)?$)/;
const WITH_EXTRA_DOT = /^(\s*(?:prefix\s+[^\s:]*:|base)\s*<[^\s>]*>)\s*\./i;

/** What the sound directives of a Turtle file have declared so far. It outlives the parser, which a fault ends. */
export class Declarations {
  readonly prefixes: Record<string, string> = Object.create(null);
  /** The base IRI. It is empty after a damaged base directive, so that no relative IRI resolves. */
  base: string;
  private readonly standard = new Map(STANDARD_NAMESPACES);

  constructor(base: string) {
    this.base = base;
  }

  /** Forgets what a dropped line meant to redefine. Later names would otherwise get the earlier, wrong meaning. */
  withdraw(line: string): void {
    for (const [, prefix] of line.matchAll(PREFIX_DIRECTIVE)) {
      delete this.prefixes[prefix];
      this.standard.delete(prefix);
    }
    if (BASE_DIRECTIVE.test(line)) this.base = '';
  }

  /** Declares an undeclared prefix if it is a standard one, and returns whether it was. */
  assume(prefix: string): boolean {
    const namespace = this.standard.get(prefix);
    if (namespace !== undefined) this.prefixes[prefix] = namespace;
    return this.standard.delete(prefix);
  }
}

/** Corrects a line that mixes the two styles of directive: `@prefix` ends with a dot, and `PREFIX` does not. */
export function withDirectiveDotCorrected(line: string): string {
  return line.replace(WITHOUT_DOT, '$1 .').replace(WITH_EXTRA_DOT, '$1');
}
