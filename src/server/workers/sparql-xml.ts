/** The SPARQL Query Results XML Format. */

import type { AskResult, SelectResult, Term } from '../../rdf/index.js';
import { Failure } from '../failure.js';
import { annotationOf } from './sparql-answer.js';

const OPENING = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n';
const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

/** A parser would read a bare carriage return as a line feed. */
function escaped(text: string): string {
  if (!NOT_IN_XML.test(text)) return text.replace(/[&<>"\r]/g, (special) => `&#${special.charCodeAt(0)};`);
  throw new Failure(
    'NOT_ACCEPTABLE',
    'the result has a character that XML cannot hold\nAccept application/sparql-results+json.',
  );
}

function termXml(term: Term): string {
  const text = escaped(term.value);
  if (term.termType === 'NamedNode') return `<uri>${text}</uri>`;
  if (term.termType === 'BlankNode') return `<bnode>${text}</bnode>`;
  const { language, datatype } = annotationOf(term);
  if (language) return `<literal xml:lang="${escaped(language)}">${text}</literal>`;
  return datatype
    ? `<literal datatype="${escaped(datatype)}">${text}</literal>`
    : `<literal>${text}</literal>`;
}

export function* resultsXml(result: SelectResult | AskResult): Iterable<string> {
  if (result.type === 'ask') {
    yield `${OPENING}<head/>\n<boolean>${result.value}</boolean>\n</sparql>\n`;
    return;
  }
  const { variables } = result;
  yield `${OPENING}<head>${variables.map((name) => `<variable name="${name}"/>`).join('')}</head>\n<results>\n`;
  for (const row of result) {
    const bindings = variables.map((name) => {
      const term = row[name];
      return term ? `<binding name="${name}">${termXml(term)}</binding>` : '';
    });
    yield `<result>${bindings.join('')}</result>\n`;
  }
  yield '</results>\n</sparql>\n';
}
