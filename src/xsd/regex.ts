/* Translates the regular expressions of XML Schema 1.1 and XPath 3.1 to JavaScript. */

import { setForLetter, setForProperty, withCaseVariants } from './regex/character-sets.js';

export interface TranslatedRegex {
  readonly regex: RegExp;
  /** The only text that the pattern matches, if it has nothing but plain characters. */
  readonly literal: string | undefined;
  /** For each capturing group's number, that of the group around it. The whole match is group 0. */
  readonly groupParents: readonly number[];
}

export class InvalidRegex {
  readonly part: 'flags' | 'pattern';
  readonly reason: string;

  constructor(part: 'flags' | 'pattern', reason: string) {
    this.part = part;
    this.reason = reason;
  }
}

export interface RegexOptions {
  /** Whether to allow what JavaScript adds, such as `\b`, `\/`, `\u00e9` and lookarounds. */
  readonly allowsExtensions?: boolean;
}

/** A token is an escape with its braces or digits, or one character. */
const TOKEN = /\\[pP]\{[^}]*\}|\\u\{\w+\}|\\u\w{4}|\\x\w\w|\\.|./gsu;
const PIECE_FOR_X_FLAG = /\\[ \t\r\n]*.|./gsu;
const WHITESPACE = /[ \t\r\n]/g;
const SYNTAX_CHARACTER = /[\\^$.*+?()[\]{}|]/;
const SINGLE_CHARACTER_ESCAPE = /^\\[\\|.?*+(){}\-[\]^$]$/;
const CONTROL_ESCAPES: ReadonlyMap<string, string> = new Map([
  ['\\n', '\n'],
  ['\\r', '\r'],
  ['\\t', '\t'],
]);
const ESCAPED_PUNCTUATION = /^\\[ -/:-@[-`{-~]$/;
const CODE_ESCAPE = /^\\[ux]\{?(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\}?$/;
const EXTENDED_GROUP = /^(?:<?[=!]|<\w+>)/;
const LONGEST_GROUP_NAME = 64;

/** In XPath only a line feed ends a line, and a final line feed does not start a new line. */
const LINE_START = '(?<=^|\\n(?!$))';
const LINE_END = '(?=\\n|(?<!\\n)$)';

export function translateRegex(
  pattern: string,
  flags: string,
  options: RegexOptions = {},
): TranslatedRegex | InvalidRegex {
  const unknown = /[^smixq]/u.exec(flags);
  if (unknown) return new InvalidRegex('flags', `there is no flag "${unknown[0]}"`);
  try {
    return new Translator(tokensOf(pattern, flags), flags, options).translate();
  } catch (error) {
    if (error instanceof InvalidRegex) return error;
    if (error instanceof SyntaxError) return invalid(`${error.message.split(': ').at(-1)}`.toLowerCase());
    throw error;
  }
}

function tokensOf(pattern: string, flags: string): readonly string[] {
  if (flags.includes('q'))
    return Array.from(pattern, (each) => (SYNTAX_CHARACTER.test(each) ? `\\${each}` : each));
  return (flags.includes('x') ? withoutWhitespace(pattern) : pattern).match(TOKEN) ?? [];
}

/** The flag `x` removes whitespace everywhere but in a class, even from the middle of an escape. */
function withoutWhitespace(pattern: string): string {
  let depth = 0;
  return pattern.replace(PIECE_FOR_X_FLAG, (piece) => {
    if (piece === '[') depth++;
    if (piece === ']') depth--;
    return depth > 0 ? piece : piece.replace(WHITESPACE, '');
  });
}

function invalid(reason: string): InvalidRegex {
  return new InvalidRegex('pattern', reason);
}

function spellMember(character: string): string {
  return /[\\^\-[\]]/.test(character) ? `\\${character}` : character;
}

class Translator {
  private readonly tokens: readonly string[];
  private readonly flags: string;
  private readonly allowsExtensions: boolean;
  /**
   * JavaScript's flag `i` would make `\p{Lu}` match lower case too, which XPath's does not. A pattern with such an
   * escape lists each letter's cases instead, unless it has a back-reference, which only the flag can compare.
   */
  private readonly listsCases: boolean;
  private readonly groupParents: number[] = [0];
  /** The numbers of the groups that are open. A group that does not capture repeats the number before it. */
  private readonly openGroups: number[] = [0];
  private at = 0;

  constructor(tokens: readonly string[], flags: string, options: RegexOptions) {
    this.tokens = tokens;
    this.flags = flags;
    this.allowsExtensions = options.allowsExtensions ?? false;
    this.listsCases =
      flags.includes('i') &&
      tokens.some((token) => /^\\[pP]/.test(token)) &&
      !tokens.some((token) => /^\\[1-9]/.test(token));
  }

  translate(): TranslatedRegex {
    let source = '';
    while (this.at < this.tokens.length) {
      const token = this.tokens[this.at++];
      if (token === '|') source += token;
      else if (token === '(') source += this.openGroup();
      else source += this.piece(token);
    }
    if (this.openGroups.length > 1) throw invalid('a "(" is never closed');
    const ignoresCase = this.flags.includes('i');
    const characters = this.tokens.map((token) =>
      SYNTAX_CHARACTER.test(token) && token.length === 1 ? undefined : this.characterOf(token),
    );
    return {
      regex: new RegExp(source, ignoresCase && !this.listsCases ? 'iu' : 'u'),
      literal: ignoresCase || characters.includes(undefined) ? undefined : characters.join(''),
      groupParents: this.groupParents,
    };
  }

  private peek(ahead = 0): string | undefined {
    return this.tokens[this.at + ahead];
  }

  private accept(token: string): boolean {
    const isNext = this.peek() === token;
    if (isNext) this.at++;
    return isNext;
  }

  private digits(): string {
    let digits = '';
    while (/^\d$/.test(this.peek() ?? '')) digits += this.tokens[this.at++];
    return digits;
  }

  private openGroup(): string {
    const kind = this.accept('?') ? `?${this.groupKind()}` : '';
    const parent = this.openGroups[this.openGroups.length - 1];
    const captures = kind === '' || kind.endsWith('>');
    this.openGroups.push(captures ? this.groupParents.push(parent) - 1 : parent);
    return `(${kind}`;
  }

  private groupKind(): string {
    if (this.accept(':')) return ':';
    const kind = EXTENDED_GROUP.exec(this.tokens.slice(this.at, this.at + LONGEST_GROUP_NAME).join(''))?.[0];
    if (!kind || !this.allowsExtensions)
      throw invalid('"(?" must be followed by ":", since there are no lookarounds or inline flags');
    this.at += kind.length;
    return kind;
  }

  private piece(token: string): string {
    const atom = this.atom(token);
    const quantifier = this.quantifier();
    if (quantifier === '') return atom;
    // XPath can repeat an anchor, and JavaScript cannot.
    const repeatable = token === '^' || token === '$' ? `(?:${atom})` : atom;
    return repeatable + quantifier + (this.accept('?') ? '?' : '');
  }

  private quantifier(): string {
    for (const sign of '?*+') if (this.accept(sign)) return sign;
    if (!this.accept('{')) return '';
    const least = this.digits();
    const most = this.accept(',') ? this.digits() : least;
    if (least === '' || !this.accept('}'))
      throw invalid('a "{" must start a count such as {2}, {2,} or {2,5}');
    if (most !== '' && BigInt(most) < BigInt(least))
      throw invalid(`the count {${least},${most}} runs backwards`);
    return `{${least},${most}}`;
  }

  private atom(token: string): string {
    switch (token) {
      case ')':
        if (this.openGroups.length === 1) throw invalid('a ")" closes no group');
        this.openGroups.pop();
        return token;
      case '[':
        return this.characterClass();
      case '.':
        return this.flags.includes('s') ? '[^]' : '[^\\n\\r]';
      case '^':
        return this.flags.includes('m') ? LINE_START : token;
      case '$':
        return this.flags.includes('m') ? LINE_END : token;
    }
    if ('?*+{'.includes(token)) throw invalid(`"${token}" has nothing to repeat`);
    if (']}'.includes(token)) throw invalid(`"${token}" must be written "\\${token}"`);
    if (/^\\[1-9]/.test(token)) return this.backReference(Number(token[1]));
    if (this.allowsExtensions && /^\\[bB]/.test(token)) return token;
    const character = this.characterOf(token);
    if (character === undefined) return `[${this.setOf(token)}]`;
    if (this.listsCases) return `[${withCaseVariants(spellMember(character))}]`;
    return SYNTAX_CHARACTER.test(character) ? `\\${character}` : character;
  }

  /** A further digit is part of the number only if that many groups have been opened. */
  private backReference(firstDigit: number): string {
    let group = firstDigit;
    while (/^\d$/.test(this.peek() ?? '') && Number(`${group}${this.peek()}`) < this.groupParents.length)
      group = Number(`${group}${this.tokens[this.at++]}`);
    if (group >= this.groupParents.length || this.openGroups.includes(group))
      throw invalid(`"\\${group}" refers to no group that is closed before it`);
    return `(?:\\${group})`;
  }

  /** Translates a class whose `[` has been read. A subtraction such as `[a-z-[aeiou]]` becomes a lookahead. */
  private characterClass(): string {
    const opening = this.accept('^') ? '[^' : '[';
    let members = '';
    while (this.peek() !== ']' && !this.isSubtraction(0)) members += this.classPart();
    if (members === '') throw invalid('a class has no characters');
    if (this.accept(']')) return `${opening}${members}]`;
    this.at += '-['.length;
    const excluded = this.characterClass();
    if (!this.accept(']')) throw invalid('a subtraction must be the last part of its class');
    return `(?:(?!${excluded})${opening}${members}])`;
  }

  private isSubtraction(ahead: number): boolean {
    return this.peek(ahead) === '-' && this.peek(ahead + 1) === '[';
  }

  private classPart(): string {
    const token = this.classToken();
    const first = this.characterOf(token);
    if (first === undefined) return this.setOf(token);
    const isRange =
      this.peek() === '-' && this.peek(1) !== ']' && !this.isSubtraction(0) && !this.isSubtraction(1);
    const members = isRange ? this.range(token, first) : spellMember(first);
    return this.listsCases ? withCaseVariants(members) : members;
  }

  private range(firstToken: string, first: string): string {
    this.at++;
    const lastToken = this.classToken();
    const last = this.characterOf(lastToken);
    const hasBareHyphen = !this.allowsExtensions && (firstToken === '-' || lastToken === '-');
    if (last === undefined || hasBareHyphen || Number(last.codePointAt(0)) < Number(first.codePointAt(0)))
      throw invalid(`"${firstToken}-${lastToken}" is not a range of characters`);
    return `${spellMember(first)}-${spellMember(last)}`;
  }

  private classToken(): string {
    const token = this.peek();
    if (token === undefined) throw invalid('a "[" is never closed');
    if (token === '[') throw invalid('"[" must be written "\\[" inside a class');
    this.at++;
    return token;
  }

  /** Gives the character that a token stands for, unless it is an escape for something else. */
  private characterOf(token: string): string | undefined {
    if (token[0] !== '\\') return token;
    if (SINGLE_CHARACTER_ESCAPE.test(token)) return token[1];
    if (!this.allowsExtensions || CONTROL_ESCAPES.has(token)) return CONTROL_ESCAPES.get(token);
    if (ESCAPED_PUNCTUATION.test(token)) return token[1];
    const hex = CODE_ESCAPE.exec(token)?.[1];
    return hex === undefined ? undefined : String.fromCodePoint(Number.parseInt(hex, 16));
  }

  private setOf(token: string): string {
    const isProperty = /^\\[pP]\{/.test(token);
    const set = isProperty
      ? setForProperty(token.slice(3, -1), token[1] === 'P')
      : setForLetter(token.slice(1));
    if (set !== undefined) return set;
    if (this.allowsExtensions && (isProperty || /^\\[fv]/.test(token))) return token;
    throw invalid(
      isProperty ? `"${token}" names no Unicode category or block` : `there is no escape "${token}"`,
    );
  }
}
