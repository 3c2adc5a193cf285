import { turtleLabel } from '../blank-labels.js';
import { type Term, XSD_NS, XSD_STRING } from '../terms.js';

/**
 * C1 controls and the marks that reorder or break a line are legal, but are escaped because they affect a
 * terminal.
 */
const ESCAPED_IN_TEXT = /["\\\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
const ESCAPED_IN_IRI = /[ <>"{}|^`\\\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  '\\': '\\\\',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\f': '\\f',
  '\r': '\\r',
};

/** The forms that Turtle reads without quotes, by datatype. */
const BARE_FORMS: ReadonlyMap<string, RegExp> = new Map([
  [`${XSD_NS}integer`, /^[+-]?\d+$/],
  [`${XSD_NS}decimal`, /^[+-]?\d*\.\d+$/],
  [`${XSD_NS}double`, /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?\d+$/],
  [`${XSD_NS}boolean`, /^(?:true|false)$/],
]);

/** Formats a term as N-Triples does. */
export function spellTerm(term: Term): string {
  if (term.termType === 'NamedNode') return `<${term.value.replace(ESCAPED_IN_IRI, escapeByCode)}>`;
  if (term.termType === 'BlankNode') return `_:${turtleLabel(term.value)}`;
  const text = `"${term.value.replace(ESCAPED_IN_TEXT, (found) => SHORT_ESCAPES[found] ?? escapeByCode(found))}"`;
  if (term.language) return `${text}@${term.language}`;
  return term.datatype.value === XSD_STRING ? text : `${text}^^${spellTerm(term.datatype)}`;
}

/**
 * Formats a term as Turtle does without prefixes. Numbers and booleans are unquoted if they read back as the
 * same term.
 */
export function spellTermBriefly(term: Term): string {
  const isBare = term.termType === 'Literal' && BARE_FORMS.get(term.datatype.value)?.test(term.value);
  return isBare ? term.value : spellTerm(term);
}

function escapeByCode(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}
