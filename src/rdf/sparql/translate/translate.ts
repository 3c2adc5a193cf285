/** Compiles the text of a query: parses it, translates it to the algebra, and rewrites that. */

import { isRangeError, XmlTapeError } from '../../../support/errors.js';
import type { Form, Node, Path, Query } from '../algebra.js';
import { rewriteQuery } from '../rewrite.js';
import { parseSparql } from '../syntax/parse.js';
import { QueryText } from '../syntax/query-text.js';
import type { FormSyntax, TripleSyntax } from '../syntax/tree.js';
import { Names } from './names.js';
import { PatternTranslator } from './patterns.js';
import { translateSelection } from './selection.js';

const MAX_CACHED_QUERIES = 256;
const MAX_CACHED_LENGTH = 4096;

/** Compiled queries are cached, because compiling takes as long as answering a selective query. */
const queryCache: Map<string, Query> = new Map();

export function compileSparql(text: string, baseIri: string | undefined): Query {
  if (baseIri !== undefined || text.length > MAX_CACHED_LENGTH) return compile(text, baseIri);
  const query = queryCache.get(text) ?? compile(text, undefined);
  if (queryCache.size === MAX_CACHED_QUERIES) queryCache.clear();
  queryCache.set(text, query);
  return query;
}

function compile(text: string, baseIri: string | undefined): Query {
  try {
    return rewriteQuery(translate(new QueryText(text), baseIri));
  } catch (cause) {
    if (!isRangeError(cause)) throw cause;
    throw new XmlTapeError(
      'LIMIT_EXCEEDED',
      'the query is nested too deeply, or chains too many operators\nFlatten it. A long list can be written with VALUES or IN.',
      { cause },
    );
  }
}

function translate(text: QueryText, baseIri: string | undefined): Query {
  const { form, dataset, body } = parseSparql(text, baseIri);
  const names = new Names();
  const select = form.kind === 'select' ? form : undefined;
  const { pattern, slots, order } = translateSelection(select, body, new PatternTranslator(names, text, {}));
  const { offset, limit } = body;
  return {
    form: translateForm(form, slots, names),
    pattern,
    names: names.bySlot,
    dataset,
    order,
    offset,
    limit,
  };
}

function translateForm(form: FormSyntax, slots: readonly number[], names: Names): Form {
  switch (form.kind) {
    case 'ask':
      return form;
    case 'select':
      return { kind: 'select', slots, isDistinct: form.isDistinct };
    case 'construct':
      return { kind: 'construct', template: form.template.map((triple) => templateTriple(triple, names)) };
    case 'describe':
      return {
        kind: 'describe',
        nodes: form.nodes.length > 0 ? form.nodes.map((node) => names.node(node)) : slots,
      };
  }
}

/** The only paths in a template are single links. */
function templateTriple({ subject, verb, object }: TripleSyntax, names: Names): [Node, Node, Node] {
  const predicate = 'kind' in verb ? (verb as Path & { kind: 'link' }).predicate : names.node(verb);
  return [names.node(subject), predicate, names.node(object)];
}
