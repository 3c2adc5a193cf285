/* Translates the regular expressions of XML Schema and XPath to JavaScript. */

import { characterSet } from './character-sets.js';

/** A token is a category such as `\p{Lu}`, another escape, or one character. */
const TOKEN = /\\[pP]\{[\w=-]*\}|\\.|./gsu;
const SYNTAX_CHARACTERS = /[\\^$.*+?()[\]{}|]/g;
const ESCAPED_PUNCTUATION = /^\\[ -/:-@[-`{-~]$/;
const WHITESPACE = /^[ \t\r\n]$/;

/** In XPath only a line feed ends a line, and a final line feed does not start a new line. */
const LINE_START = '(?<=^|\\n(?!$))';
const LINE_END = '(?=\\n|(?<!\\n)$)';

/** Translates an XPath regular expression to JavaScript. Returns undefined if it or its flags are invalid. */
export function compileRegex(pattern: string, flags: string): RegExp | undefined {
  if (/[^smixq]/.test(flags)) return undefined;
  const source = flags.includes('q') ? pattern.replace(SYNTAX_CHARACTERS, '\\$&') : translate(pattern, flags);
  if (source === undefined) return undefined;
  try {
    return new RegExp(source, flags.includes('i') ? 'iu' : 'u');
  } catch {
    return undefined;
  }
}

function translate(pattern: string, flags: string): string | undefined {
  const stack = (pattern.match(TOKEN) ?? []).reverse();
  let source = '';
  for (let token = stack.pop(); token !== undefined; token = stack.pop()) {
    const piece = token === '[' ? translateClass(stack) : translateToken(token, flags);
    if (piece === undefined) return undefined;
    source += piece;
  }
  return source;
}

function translateToken(token: string, flags: string): string {
  if (token === '.') return flags.includes('s') ? '[^]' : '[^\\n\\r]';
  if (token === '^' && flags.includes('m')) return LINE_START;
  if (token === '$' && flags.includes('m')) return LINE_END;
  if (flags.includes('x') && WHITESPACE.test(token)) return '';
  const set = characterSet(token);
  return set === undefined ? translateCharacter(token) : `[${set}]`;
}

/**
 * Pops and translates a character class whose `[` is already consumed. A subtraction such as `[a-z-[aeiou]]`
 * becomes a lookahead.
 */
function translateClass(stack: string[]): string | undefined {
  const opening = stack.at(-1) === '^' ? `[${stack.pop()}` : '[';
  let members = '';
  for (let token = stack.pop(); token !== undefined && token !== '['; token = stack.pop()) {
    if (token === ']') return members ? `${opening}${members}]` : undefined;
    if (token === '-' && stack.at(-1) === '[') {
      stack.pop();
      const excluded = translateClass(stack);
      return members && excluded && stack.pop() === ']'
        ? `(?:(?!${excluded})${opening}${members}])`
        : undefined;
    }
    const set = characterSet(token);
    members += set ?? translateCharacter(token);
    // A hyphen after a set starts no range.
    if (set && stack.at(-1) === '-' && stack.at(-2) !== '[') members += `\\${stack.pop()}`;
  }
  return undefined;
}

/** JavaScript rejects escapes such as `\-`, so escaped punctuation is written by its character code. */
function translateCharacter(token: string): string {
  return ESCAPED_PUNCTUATION.test(token) ? `\\x${token.charCodeAt(1).toString(16)}` : token;
}
