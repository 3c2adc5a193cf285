/**
 * Where libxml2 departs from XPath 1.0, it is asked an equivalent question that it answers by the standard.
 * A generated query holds both spellings: the text between ⟦ and ⟧ is for libxml2 alone.
 */

export const VARIABLES = { word: 'x', numeral: '007', two: 2, half: 1.5, yes: true, no: false };

export function forStore(query: string) {
  return query.replace(/⟦[^⟧]*⟧/g, '');
}

/** libxml2-wasm cannot bind variables, so they become literals. */
export function forOracle(query: string) {
  return hideExponents(query.replace(/[⟦⟧]/g, '')).replace(/\$(\w+)/g, (_, name: keyof typeof VARIABLES) => {
    const value = VARIABLES[name];
    return typeof value === 'string' ? `'${value}'` : typeof value === 'boolean' ? `${value}()` : `${value}`;
  });
}

/** libxml2 reads `0E68` and `1e3` as numbers, which §4.4 does not, so it sees a letter that is otherwise unused. */
export function hideExponents(text: string) {
  return text.replaceAll('0E68', '0Z68').replaceAll('1e3', '1Ω3');
}

export function restoreExponents(text: string) {
  return text.replaceAll('Z', 'E').replaceAll('Ω', 'e');
}

/** libxml2 makes a namespace node of `xmlns=""`, which §5.4 does not. */
export const DECLARED_ONLY = "⟦[. != '']⟧";

/**
 * `following::test` after `prefix`, which is empty or ends in a slash. From an attribute or a namespace node,
 * libxml2 leaves out the element's descendants, although they come later in document order (§5).
 */
export function followingFromAnyNode(prefix: string, test: string) {
  const notAChild = 'self::node()[count(. | ../node()) != count(../node())]';
  const missed = `${prefix.replace(/[⟦⟧]/g, '')}${notAChild}/../descendant::${test}`;
  return `⟦(${missed} | ⟧${prefix}following::${test}⟦)⟧`;
}
