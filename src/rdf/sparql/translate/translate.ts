import type { Form, Query } from '../algebra.js';
import { Names } from './names.js';
import { parseSparql, type QuerySyntax, unsupported } from './parse.js';
import { flatten, translateExpression, translateGroup } from './translate-pattern.js';

const MOST_REMEMBERED = 256;
const LONGEST_REMEMBERED = 4096;

/** Parsing takes longer than answering a selective query. */
const remembered: Map<string, Query> = new Map();

export function compileSparql(text: string, baseIri: string | undefined): Query {
  if (baseIri !== undefined || text.length > LONGEST_REMEMBERED) return translate(parseSparql(text), baseIri);
  const query = remembered.get(text) ?? translate(parseSparql(text), undefined);
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  remembered.set(text, query);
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
  return {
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
  };
}

function formOf(syntax: QuerySyntax, names: Names): Form {
  if (syntax.subType === 'ask') return { kind: 'ask' };
  if (syntax.subType === 'construct')
    return { kind: 'construct', template: flatten(syntax.template.triples, (term) => names.node(term)) };
  const nodes = syntax.variables.flatMap((item) => {
    if (item.type === 'wildcard') return [...names.inScope];
    if (item.type === 'term') return [names.node(item)];
    // An aggregate is the likeliest cause, and the better one to name.
    translateExpression(item.expression, names);
    throw unsupported('an expression in SELECT');
  });
  if (syntax.subType === 'describe') return { kind: 'describe', nodes };
  return { kind: 'select', slots: nodes as number[], isDistinct: Boolean(syntax.distinct || syntax.reduced) };
}
