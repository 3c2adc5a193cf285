// The tokens of XML 1.0, fifth edition. Characters past U+FFFF are matched as their two surrogates.

const NAME_START =
  ':A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c\\u200d\\u2070-\\u218f' +
  '\\u2c00-\\u2fef\\u3001-\\udb7f\\uf900-\\ufdcf\\ufdf0-\\ufffd';
const NAME_CHARACTER = `${NAME_START}\\udc00-\\udfff\\-.0-9\\xb7\\u0300-\\u036f\\u203f\\u2040`;

export const NAME_PATTERN = `[${NAME_START}][${NAME_CHARACTER}]*`;

export const NAME = new RegExp(NAME_PATTERN, 'y');
export const NAME_TOKEN = new RegExp(`[${NAME_CHARACTER}]+`, 'y');
export const SPACES = /[ \t\r\n]+/y;
export const QUOTE_MARK = /["']/y;
export const ENTITY_REFERENCE = new RegExp(`&${NAME_PATTERN};`, 'y');
export const PARAMETER_REFERENCE = new RegExp(`%${NAME_PATTERN};`, 'y');
export const CHARACTER_REFERENCE = /&#(?:[0-9]+|x[0-9a-fA-F]+);/y;
export const FORBIDDEN_CHARACTER = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const PREFIXED_NAME = new RegExp(`^[^:]+:(?!:)[${NAME_START}][^:]*$`);

/** Whether a name is also one that Namespaces in XML allows for an element or an attribute. */
export function isQualifiedName(name: string): boolean {
  return !name.includes(':') || PREFIXED_NAME.test(name);
}

/** The character of a match of CHARACTER_REFERENCE, if XML allows it. */
export function referencedCharacter(reference: string): string | undefined {
  const code = Number(`0${reference.slice('&#'.length, -1)}`);
  if (code > 0x10ffff) return undefined;
  const character = String.fromCodePoint(code);
  return FORBIDDEN_CHARACTER.test(character) ? undefined : character;
}
