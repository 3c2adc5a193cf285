// Only the grammar of element declarations is checked: a reader that does not validate has no use for them.

import type { Tokens } from './tokens.js';

const OCCURRENCE = /[?*+]/y;

/** Reads an element declaration, starting after `<!ELEMENT`. */
export function readElementDeclaration(tokens: Tokens): void {
  tokens.space();
  tokens.qualifiedName('the name of an element');
  tokens.space();
  if (tokens.expect(/EMPTY|ANY|\(/y, 'EMPTY, ANY or a content model in parentheses') === '(') {
    tokens.skipSpace();
    if (tokens.cursor.take('#PCDATA')) readMixedContent(tokens);
    else readChildren(tokens);
  }
  tokens.close('ELEMENT');
}

function readMixedContent(tokens: Tokens): void {
  let hasNames = false;
  for (tokens.skipSpace(); tokens.cursor.take('|'); tokens.skipSpace()) {
    tokens.skipSpace();
    tokens.qualifiedName('the name of an element');
    hasNames = true;
  }
  if (hasNames) tokens.expect(/\)\*/y, '"|" or ")*"');
  else tokens.expect(/\)\*?/y, '"|" or ")"');
}

/** Reads a content model, starting inside its outermost group. It does not recurse, so any depth is safe. */
function readChildren(tokens: Tokens): void {
  const { cursor } = tokens;
  /** The separator of each open group: "," or "|", or empty until it is known. */
  const separators = [''];
  for (;;) {
    for (tokens.skipSpace(); cursor.take('('); tokens.skipSpace()) separators.push('');
    tokens.qualifiedName('the name of an element or "("');
    cursor.match(OCCURRENCE);
    for (tokens.skipSpace(); cursor.take(')'); tokens.skipSpace()) {
      cursor.match(OCCURRENCE);
      separators.pop();
      if (separators.length === 0) return;
    }
    const separator = tokens.expect(/[,|]/y, '",", "|" or ")"');
    const previous = separators.pop();
    if (previous !== '' && previous !== separator)
      cursor.fail('one group cannot mix "," and "|"', cursor.at - 1);
    separators.push(separator);
  }
}
