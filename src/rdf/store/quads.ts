/** Matches one pattern of RDF/JS terms, for `match`, `countQuads`, `statements` and `members`. */

import type * as RDF from '@rdfjs/types';
import { check } from '../../support/checks.js';
import { ANY, type Position, type TimeTest, type TriplePattern } from '../match/pattern.js';
import { countMatches, scan } from '../match/scan.js';
import { isTimeTerm, periodOf, timeTerm } from '../statement.js';
import type { RdfCatalog } from '../tapes/catalog.js';
import { NO_TERM } from '../tapes/dictionary.js';
import { GRAPH, OBJECT, PREDICATE, SUBJECT } from '../tapes/trees.js';
import { factory, RDF_NS, type Term, termKey } from '../terms.js';
import { highWord } from '../valid-time.js';

export type TermPattern = RDF.Term | null | undefined;

const MEMBERSHIP = new RegExp(`^${RDF_NS.replaceAll('.', '\\.')}_([1-9]\\d*)$`);

function isAny(term: TermPattern): boolean {
  if (term === null || term === undefined) return true;
  check(
    typeof term.termType === 'string' && typeof term.value === 'string',
    'a term',
    'an RDF/JS term or null',
    term,
  );
  return term.termType === 'Variable';
}

/** Converts a term to a pattern position. A term that is not in the store gets an id that nothing matches. */
function positionOf({ index }: RdfCatalog, term: TermPattern, role: number): Position {
  if (isAny(term)) return ~role;
  const isStorable =
    ['NamedNode', 'BlankNode', 'Literal'].includes(term?.termType ?? '') && !(term as RDF.Literal).direction;
  const id = isStorable ? index.idOf(termKey(term as Term)) : NO_TERM;
  return id === NO_TERM ? index.termCount : id;
}

/**
 * Returns a pattern for the default graph, one for the named graphs, or both. With `showsTimes`, a triple
 * matches once for each of its valid times.
 */
export function patternsOf(
  catalog: RdfCatalog,
  terms: readonly TermPattern[],
  showsTimes: boolean,
  test?: TimeTest,
): TriplePattern[] {
  const [subject, predicate, object, context] = [SUBJECT, PREDICATE, OBJECT, GRAPH].map((role) =>
    positionOf(catalog, terms[role], role),
  );
  const graph = isAny(terms[GRAPH]) ? undefined : terms[GRAPH];
  if (graph && isTimeTerm(graph)) {
    check(
      test === undefined,
      'the graph',
      'other than a valid time when there is a time constraint',
      graph.value,
    );
    const period = periodOf(graph);
    return [
      { positions: [subject, predicate, object, ~GRAPH], isNamed: false, test: { kind: 'equal', period } },
    ];
  }
  const inDefault: TriplePattern = {
    positions: [subject, predicate, object, showsTimes ? ~GRAPH : ANY],
    isNamed: false,
    test,
  };
  const inNamed: TriplePattern = { positions: [subject, predicate, object, context], isNamed: true };
  return !graph ? [inDefault, inNamed] : graph.termType === 'DefaultGraph' ? [inDefault] : [inNamed];
}

export function* quadsOf(catalog: RdfCatalog, patterns: readonly TriplePattern[]): Generator<RDF.Quad> {
  for (const pattern of patterns) {
    for (const { ids, time } of scan(catalog.index, pattern)) {
      const when = highWord(time) === 0 ? undefined : timeTerm(time);
      yield factory.quad(
        catalog.termOf(ids[SUBJECT]) as RDF.Quad_Subject,
        catalog.termOf(ids[PREDICATE]) as RDF.Quad_Predicate,
        catalog.termOf(ids[OBJECT]),
        pattern.isNamed ? (catalog.termOf(ids[GRAPH]) as RDF.Quad_Graph) : when,
      );
    }
  }
}

export function countQuads(catalog: RdfCatalog, terms: readonly TermPattern[]): number {
  return patternsOf(catalog, terms, false).reduce(
    (total, pattern) => total + countMatches(catalog.index, pattern),
    0,
  );
}

export function membersOf(catalog: RdfCatalog, container: RDF.Term, graph: RDF.Term): Term[] {
  check(!isAny(container), 'the container', 'an IRI or a blank node', container);
  const members: { place: number; member: Term }[] = [];
  for (const { predicate, object } of quadsOf(
    catalog,
    patternsOf(catalog, [container, null, null, graph], false),
  )) {
    const place = MEMBERSHIP.exec(predicate.value)?.[1];
    if (place) members.push({ place: Number(place), member: object as Term });
  }
  return members.sort((a, b) => a.place - b.place).map(({ member }) => member);
}
