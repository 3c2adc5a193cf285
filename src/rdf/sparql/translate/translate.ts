import type { Form, Query } from '../algebra.js';
import { rewriteQuery } from '../rewrite.js';
import { Names } from './names.js';
import { parseSparql, type QuerySyntax, unsupported } from './parse.js';
import { flatten, translateExpression, translateGroup } from './translate-pattern.js';

const MAX_CACHED_QUERIES = 256;
const MAX_CACHED_LENGTH = 4096;

/** Compiled queries are cached, because parsing takes longer than answering a selective query. */
const queryCache: Map<string, Query> = new Map();

export function compileSparql(text: string, baseIri: string | undefined): Query {
  if (baseIri !== undefined || text.length > MAX_CACHED_LENGTH) return translate(parseSparql(text), baseIri);
  const query = queryCache.get(text) ?? translate(parseSparql(text), undefined);
  if (queryCache.size === MAX_CACHED_QUERIES) queryCache.clear();
  queryCache.set(text, query);
  return query;
}

function translate(syntax: QuerySyntax, baseIri: string | undefined): Query {
  const { group, having, order, limitOffset } = syntax.solutionModifiers;
  if (group || having || syntax.values) throw unsupported(group ? 'GROUP BY' : having ? 'HAVING' : 'VALUES');
  const names = new Names(syntax, baseIri);
  const pattern = translateGroup(syntax.where?.patterns ?? [], {}, names);
  const { clauses } = syntax.datasets;
  const graphs = (type: string): string[] =>
    clauses.filter(({ clauseType }) => clauseType === type).map(({ value }) => names.iri(value));
  return rewriteQuery({
    form: formOf(syntax, names),
    pattern,
    names: names.bySlot,
    dataset:
      clauses.length > 0 ? { defaultGraphs: graphs('default'), namedGraphs: graphs('named') } : undefined,
    order: (order?.orderDefs ?? []).map(({ expression, descending }) => ({
      expression: translateExpression(expression, names),
      isDescending: descending,
    })),
    offset: limitOffset?.offset ?? 0,
    limit: limitOffset?.limit ?? Number.POSITIVE_INFINITY,
  });
}

function formOf(syntax: QuerySyntax, names: Names): Form {
  if (syntax.subType === 'ask') return { kind: 'ask' };
  if (syntax.subType === 'construct')
    return { kind: 'construct', template: flatten(syntax.template.triples, (term) => names.node(term)) };
  const nodes = syntax.variables.flatMap((item) => {
    if (item.type === 'wildcard') return [...names.inScope];
    if (item.type === 'term') return [names.node(item)];
    // If the expression holds an aggregate, this throws an error that names it, which is more helpful.
    translateExpression(item.expression, names);
    throw unsupported('an expression in SELECT');
  });
  if (syntax.subType === 'describe') return { kind: 'describe', nodes };
  return { kind: 'select', slots: nodes as number[], isDistinct: Boolean(syntax.distinct || syntax.reduced) };
}
