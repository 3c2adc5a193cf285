/** Parses a whole query by recursive descent, following the grammar in section 19.8 of SPARQL 1.1. */

import { XmlTapeError } from '../../../support/errors.js';
import type { Dataset } from '../algebra.js';
import { UPDATES } from './keywords.js';
import { PatternParser } from './patterns.js';
import type { QueryText } from './query-text.js';
import { TermParser } from './terms.js';
import { Tokens } from './tokens.js';
import type { FormSyntax, Group, NodeSyntax, QuerySyntax, TripleSyntax } from './tree.js';
import { TriplesParser } from './triples.js';

const FORMS = 'SELECT, ASK, CONSTRUCT or DESCRIBE';
const ENDING =
  'the end of the query. GROUP BY, HAVING, ORDER BY, LIMIT or OFFSET, and VALUES may come before it, in that order';

export function parseSparql(text: QueryText, baseIri: string | undefined): QuerySyntax {
  const tokens = new Tokens(text);
  const terms = new TermParser(tokens, baseIri);
  const patterns = new PatternParser(terms);
  terms.prologue();
  let form = parseForm(terms, patterns);
  const dataset = parseDataset(terms);
  let where: Group = [];
  if (form === undefined) {
    tokens.expect('WHERE', 'a template in braces, or WHERE');
    form = { kind: 'construct', template: parseTemplate(terms) };
    where = [{ kind: 'triples', triples: form.template }];
  } else if (form.kind !== 'describe' || tokens.is('WHERE') || tokens.is('{')) {
    where = patterns.where();
  }
  const body = patterns.body(where);
  if (tokens.kind !== 'end') throw tokens.unexpected(ENDING);
  return { form, dataset, body };
}

/** Returns undefined for `CONSTRUCT WHERE`, whose template comes later. */
function parseForm(terms: TermParser, patterns: PatternParser): FormSyntax | undefined {
  const { tokens } = terms;
  if (tokens.accept('SELECT')) return patterns.select();
  if (tokens.accept('ASK')) return { kind: 'ask' };
  if (tokens.accept('CONSTRUCT'))
    return tokens.is('{') ? { kind: 'construct', template: parseTemplate(terms) } : undefined;
  if (tokens.accept('DESCRIBE')) return { kind: 'describe', nodes: parseDescribed(terms) };
  if (tokens.kind === 'end') throw new XmlTapeError('SPARQL_SYNTAX', `the query is empty: it needs ${FORMS}`);
  throw UPDATES.has(tokens.key) ? updateRefusal(tokens) : tokens.unexpected(`PREFIX, BASE, ${FORMS}`);
}

function updateRefusal(tokens: Tokens): XmlTapeError {
  let name = tokens.take().toUpperCase();
  if (name === 'WITH') name = 'WITH ... DELETE or INSERT';
  else if (tokens.is('DATA') || tokens.is('WHERE')) name += ` ${tokens.key}`;
  return new XmlTapeError(
    'SPARQL_UNSUPPORTED',
    `${name} is a SPARQL 1.1 update, and a query only reads\n` +
      'Change the store with `xmltape rdf add`, `remove` and `graphs`, or with updateRdf().',
  );
}

function parseTemplate(terms: TermParser): TripleSyntax[] {
  terms.tokens.expect('{');
  const triples = new TriplesParser(terms).block();
  terms.tokens.expect('}', '"." or "}", since a template holds only triples');
  return triples;
}

function parseDescribed(terms: TermParser): NodeSyntax[] {
  const nodes: NodeSyntax[] = [];
  if (terms.tokens.accept('*')) return nodes;
  do nodes.push(terms.isAtVariable() ? terms.variable() : terms.iri('"*", a variable or an IRI'));
  while (terms.isAtVariable() || terms.isAtIri());
  return nodes;
}

function parseDataset(terms: TermParser): Dataset | undefined {
  const { tokens } = terms;
  if (!tokens.is('FROM')) return undefined;
  const defaultGraphs: string[] = [];
  const namedGraphs: string[] = [];
  while (tokens.accept('FROM'))
    (tokens.accept('NAMED') ? namedGraphs : defaultGraphs).push(terms.iri("the graph's IRI").value);
  return { defaultGraphs, namedGraphs };
}
