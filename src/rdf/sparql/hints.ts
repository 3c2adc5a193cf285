/* Finds the parts of a valid query that SPARQL turns into no rows or an empty column, without any error. */

import { InvalidRegex, translateRegex } from '../../xsd/regex.js';
import { spellTerm } from '../results/spell-term.js';
import { XSD_NS } from '../terms.js';
import { parseSparql } from './syntax/parse.js';
import { QueryText } from './syntax/query-text.js';
import type { Body, ExpressionSyntax, SelectSyntax, SubquerySyntax, Variable } from './syntax/tree.js';
import { CASTS } from './values/casts.js';
import { FUNCTIONS } from './values/compile.js';
import { readValue } from './values/datatypes.js';

type Call = ExpressionSyntax & { readonly kind: 'call' };

/** Returns advice on each such part. The query must be valid. */
export function sparqlHints(sparql: string, baseIri: string | undefined): string[] {
  const { form, body } = parseSparql(new QueryText(sparql), baseIri);
  const hints = form.kind === 'select' ? columnHints(form, body) : [];
  for (const part of partsOf([form, body])) {
    if (!('kind' in part)) continue;
    if (part.kind === 'call') hints.push(...callHints(part as Call));
    if (part.kind === 'subquery')
      hints.push(...columnHints((part as SubquerySyntax).select, (part as SubquerySyntax).body));
  }
  return [...new Set(hints)];
}

/** Returns every object of a syntax tree, down to its terms and variables. */
function partsOf(root: object): object[] {
  const parts = [root];
  for (const part of parts) {
    if ('termType' in part) continue;
    for (const child of Object.values(part))
      if (typeof child === 'object' && child !== null) parts.push(child);
  }
  return parts;
}

function variablesIn(root: object): Set<string> {
  const isVariable = (part: object): part is Variable => 'termType' in part && part.termType === 'Variable';
  return new Set(partsOf(root).flatMap((part) => (isVariable(part) ? [part.name] : [])));
}

function columnHints({ columns }: SelectSyntax, { where, groupBy, having, values }: Body): string[] {
  const available = variablesIn([where, groupBy, values]);
  const tested = variablesIn(having);
  const hints: string[] = [];
  for (const { variable, expression } of columns) {
    const { name } = variable;
    if (available.has(name)) continue;
    available.add(name);
    if (expression === undefined)
      hints.push(`${name} is selected, but no pattern has it, so its column is empty`);
    else if (tested.has(name))
      hints.push(
        `HAVING comes before SELECT, so it cannot see the column ${name}. Repeat its expression, as in HAVING (COUNT(*) > 1)`,
      );
  }
  return hints;
}

function callHints({ name, args }: Call): string[] {
  if (!FUNCTIONS.has(name))
    return [`the function <${name}> is unknown, so it has no value, and fails a FILTER`];
  const terms = args.map((arg) => (arg.kind === 'term' ? arg.term : undefined));
  const hints: string[] = [];
  const comparesLanguage =
    ['=', '!=', 'in'].includes(name) && args.some((arg) => arg.kind === 'call' && arg.name === 'lang');
  for (const term of terms) {
    if (term?.termType !== 'Literal') continue;
    const { value, datatype } = term;
    if (comparesLanguage && value !== value.toLowerCase())
      hints.push(`LANG gives tags in lower case, so write "${value.toLowerCase()}" for "${value}"`);
    if (CASTS.has(datatype.value) && ['unknown', 'illFormed'].includes(readValue(term).kind)) {
      const type = datatype.value.slice(XSD_NS.length);
      const example = type === 'dateTime' ? '. A valid one is "2001-12-31T00:00:00Z"' : '';
      hints.push(`${spellTerm(term)} is not a valid ${type}, so no value compares with it${example}`);
    }
  }
  const flagsAt = name === 'regex' ? 2 : 3;
  const flags = args.length > flagsAt ? terms[flagsAt]?.value : '';
  if ((name === 'regex' || name === 'replace') && terms[1] && flags !== undefined) {
    const regex = translateRegex(terms[1].value, flags, { allowsExtensions: true });
    if (regex instanceof InvalidRegex)
      hints.push(`the regular expression ${spellTerm(terms[1])} is invalid: ${regex.reason}`);
  }
  return hints;
}
