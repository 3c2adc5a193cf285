import { XmlTapeError } from '../support/errors.js';

const SYNTAX_CHARACTERS = /[\\^$.*+?()[\]{}|/]/g;
/** Matches an escape, a whole character class, or one whitespace character. */
const PIECE = /\\.|\[(?:\\.|[^\]\\])*\]|[ \t\r\n]/gsu;

/** Compiles the pattern of `matches()`, which has JavaScript's Unicode syntax and XPath's flags. */
export function compilePattern(pattern: string, flags: string): RegExp {
  const unknown = /[^smixq]/u.exec(flags);
  if (unknown) {
    throw new XmlTapeError(
      'XPATH_INVALID',
      `matches() has no flag "${unknown[0]}": its flags are i, m, s, x and q`,
    );
  }
  const source = flags.includes('q')
    ? pattern.replace(SYNTAX_CHARACTERS, '\\$&')
    : pattern.replace(PIECE, (piece) => translate(piece, flags.includes('x')));
  try {
    return new RegExp(source, `u${[...'ims'].filter((flag) => flags.includes(flag)).join('')}`);
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1);
    throw new XmlTapeError(
      'XPATH_INVALID',
      `matches() cannot use the pattern ${JSON.stringify(pattern)}: ${reason}`,
    );
  }
}

/** XPath lets a hyphen be escaped anywhere, and its flag x drops whitespace outside classes. */
function translate(piece: string, dropsWhitespace: boolean): string {
  if (piece === '\\-') return '-';
  return dropsWhitespace && piece.length === 1 ? '' : piece;
}
