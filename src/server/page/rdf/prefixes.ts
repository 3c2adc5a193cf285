/** Shortens IRIs with the store's prefixes, and declares those prefixes in queries. */

/** These are offered unless the store uses their name or their namespace. */
const WELL_KNOWN: Readonly<Record<string, string>> = {
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  owl: 'http://www.w3.org/2002/07/owl#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  foaf: 'http://xmlns.com/foaf/0.1/',
  dc: 'http://purl.org/dc/elements/1.1/',
  dcterms: 'http://purl.org/dc/terms/',
  schema: 'http://schema.org/',
};

/** A local name that SPARQL takes without escapes, so that a shortened IRI can be pasted into a query. */
const LOCAL_NAME =
  /^(?![.-])(?:[\w.:\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0386-\u1fff\u3001-\ud7ff-]|%[\da-fA-F]{2})*(?<!\.)$/;
/** Matches a query's strings, IRIs and comments, so that the names inside them are passed over, and then a name. */
const QUERY_TOKEN =
  /("""|'''|"|')(?:\\.|[^\\])*?\1|<[^\s<>"]*>|#.*|\bPREFIX\s+(?<declared>[^\s:]*):\s*<(?<namespace>[^\s<>"]*)>|[?$][\p{L}\p{N}_]+|(?<used>(?:[\p{L}_][\p{L}\p{N}_.-]*)?):(?:[\p{L}\p{N}_:%-]|\\.|\.(?=\w))*/giu;

function prefixesIn(query: string): { declared: Map<string, string>; used: Set<string> } {
  const found = { declared: new Map<string, string>(), used: new Set<string>() };
  for (const { groups } of query.matchAll(QUERY_TOKEN)) {
    if (groups?.declared !== undefined) found.declared.set(groups.declared, groups.namespace);
    if (groups?.used !== undefined) found.used.add(groups.used);
  }
  return found;
}

export class Prefixes {
  readonly namespaces: ReadonlyMap<string, string>;

  private constructor(namespaces: Iterable<readonly [string, string]>) {
    this.namespaces = new Map(namespaces);
  }

  static ofStore(declared: Readonly<Record<string, string>>): Prefixes {
    const taken = new Set(Object.entries(declared).flat());
    const others = Object.entries(WELL_KNOWN).filter((entry) => !entry.some((part) => taken.has(part)));
    return new Prefixes([...Object.entries(declared), ...others]);
  }

  /** Returns the prefixes for a query's result. Those of the query come first, so a name means the same in both. */
  within(query: string): Prefixes {
    const { declared } = prefixesIn(query);
    return new Prefixes([...declared, ...[...this.namespaces].filter(([prefix]) => !declared.has(prefix))]);
  }

  /** Returns an IRI as SPARQL spells it: with the prefix of the longest namespace that fits, or else in full. */
  spell(iri: string): string {
    let spelling = `<${iri}>`;
    let longest = 0;
    for (const [prefix, namespace] of this.namespaces) {
      if (namespace.length <= longest || !iri.startsWith(namespace)) continue;
      const local = iri.slice(namespace.length);
      if (LOCAL_NAME.test(local)) [spelling, longest] = [`${prefix}:${local}`, namespace.length];
    }
    return spelling;
  }

  /** Puts the missing declarations before a query: those of `wanted`, or by default of the prefixes that it uses. */
  declaredIn(query: string, wanted?: readonly string[]): string {
    const { declared, used } = prefixesIn(query);
    const missing = [...(wanted ?? used)].filter(
      (prefix) => this.namespaces.has(prefix) && !declared.has(prefix),
    );
    return missing.map((prefix) => `PREFIX ${prefix}: <${this.namespaces.get(prefix)}>\n`).join('') + query;
  }
}
