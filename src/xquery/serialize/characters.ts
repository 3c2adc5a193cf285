/** How characters are written: normalisation, character maps, escapes, and the limits of the encoding. */

import { failure } from '../model/errors.js';
import type { Parameters } from './parameters.js';

const LAST_CODE_POINT = 0x10ffff;
export const LAST_ASCII = 0x7f;

/** The highest code point of each encoding. */
const ENCODINGS: readonly (readonly [RegExp, number])[] = [
  [/^utf-?(8|16|16be|16le)$/i, LAST_CODE_POINT],
  [/^(iso-8859-1|latin1)$/i, 0xff],
  [/^(us-)?ascii$/i, LAST_ASCII],
];

const NORMAL_FORMS: readonly string[] = ['none', 'NFC', 'NFD', 'NFKC', 'NFKD'];
const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' };

export type Escape = (text: string) => string;

export function hex(character: string): string {
  return (character.codePointAt(0) as number).toString(16).toUpperCase();
}

export function reference(character: string): string {
  return ENTITIES[character] ?? `&#x${hex(character)};`;
}

/** Makes the functions that write text under one set of parameters. */
export class Characters {
  private readonly encoding: string;
  private readonly form: string;
  private readonly map: ReadonlyMap<string, string>;
  /** The pattern of a character that the encoding lacks, if there is one. */
  readonly lacking: string | undefined;

  /** Output that `staysUtf8` is written as UTF-8, so it is true to another encoding only as far as ASCII. */
  constructor(parameters: Parameters, staysUtf8: boolean) {
    this.encoding = parameters.encoding;
    this.form = parameters['normalization-form'];
    this.map = parameters['use-character-maps'];
    const highest = ENCODINGS.find(([name]) => name.test(this.encoding))?.[1];
    if (highest === undefined || (staysUtf8 && this.encoding.includes('16'))) {
      const hint = 'Use UTF-8, ISO-8859-1 or US-ASCII.';
      throw failure('SESU0007', `the output cannot be written in the encoding "${this.encoding}"`, hint);
    }
    if (!NORMAL_FORMS.includes(this.form))
      throw failure(
        'SESU0011',
        `the normalization form "${this.form}" is not one of ${NORMAL_FORMS.join(', ')}`,
      );
    const last = staysUtf8 ? LAST_ASCII : highest;
    this.lacking = highest === LAST_CODE_POINT ? undefined : `[^\\0-\\x${last.toString(16)}]`;
  }

  /** Whether every character that needs no escape is written as it is. */
  get areUnchanged(): boolean {
    return this.lacking === undefined && this.form === 'none' && this.map.size === 0;
  }

  /** Makes a function that applies `replace` to what matches `special`, and to what the encoding lacks. */
  escaper(special: RegExp, replace: Escape): Escape {
    const { lacking, map } = this;
    const one = lacking === undefined ? special : new RegExp(`${special.source}|${lacking}`, 'u');
    const all = new RegExp(one, `${one.flags}g`);
    const plain: Escape = (text) => (one.test(text) ? text.replace(all, replace) : text);
    if (this.form === 'none' && map.size === 0) return plain;
    return (text) => {
      let written = '';
      let run = '';
      for (const character of text) {
        const mapped = map.get(character);
        if (mapped === undefined) {
          run += character;
        } else {
          written += plain(this.normalize(run)) + this.checked(mapped);
          run = '';
        }
      }
      return written + plain(this.normalize(run));
    };
  }

  /** Makes a function for text that has no escapes. */
  unescaped(): Escape {
    return this.areUnchanged ? (text) => text : this.escaper(/(?!)/, (character) => this.checked(character));
  }

  normalize(text: string): string {
    return this.form === 'none' ? text : text.normalize(this.form);
  }

  /** Refuses a name, a comment or the like if the encoding lacks one of its characters. */
  checked(text: string): string {
    const lacked = this.lacking && new RegExp(this.lacking, 'u').exec(text);
    if (!lacked) return text;
    const problem = `the character "${lacked[0]}" cannot be escaped here, or be written in ${this.encoding}`;
    throw failure('SERE0008', problem, 'Use the encoding UTF-8.');
  }
}
