/*
 * Values are stored decoded. A node's escapes say how to write its value as it was written. Each is the text
 *
 *   <distance> <character> <spelling>
 *
 * in which the first two are decimal numbers. The escape takes effect `distance` bytes of the value after the
 * one before it. From there on, that character is written as `spelling`, until another escape changes that.
 * The character is its UTF-8 bytes as one big-endian number. The character 0 means that the spelling is
 * inserted there once, as the delimiters of a CDATA section are.
 *
 * So `a &amp; b &amp; c` needs one escape, `0 38 &amp;`, and every value that is written that way shares it.
 */
import type { ByteBuffer } from '../../xml/bytes/byte-buffer.js';

export const INSERTION = 0;

export interface Escape {
  /** The offset in the value at which the escape takes effect. */
  readonly position: number;
  readonly character: number;
  readonly spelling: Buffer;
}

const ESCAPE = /^(\d+) (\d+) (.+)$/s;

export function formatEscape(distance: number, character: number, spelling: Buffer): string {
  return `${distance} ${character} ${spelling.toString()}`;
}

/** Gives undefined if a field is not an escape. */
export function parseEscapes(fields: readonly string[]): Escape[] | undefined {
  const escapes: Escape[] = [];
  let position = 0;
  for (const field of fields) {
    const match = ESCAPE.exec(field);
    if (!match) return undefined;
    position += Number(match[1]);
    escapes.push({ position, character: Number(match[2]), spelling: Buffer.from(match[3]) });
  }
  return escapes;
}

/** Gives the number of bytes in the UTF-8 character that starts with `lead`. */
export function characterBytes(lead: number): number {
  return lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** Gives the character at `bytes[at]` as an escape names it. */
export function characterAt(bytes: Uint8Array, at: number): number {
  let character = bytes[at];
  for (let i = 1, count = characterBytes(character); i < count; i++)
    character = character * 256 + bytes[at + i];
  return character;
}

function leadByteOf(character: number): number {
  let lead = character;
  while (lead > 0xff) lead = Math.floor(lead / 256);
  return lead;
}

/** Writes one value as its escapes say. The value may come in several pieces, each of whole characters. */
export class Escaper {
  private escapes: readonly Escape[] = [];
  private next = 0;
  private position = 0;
  private readonly spellings: Map<number, Buffer> = new Map();
  /** This is 1 for the first byte of each character in `spellings`. */
  private readonly isSpelled: Uint8Array = new Uint8Array(256);

  start(escapes: readonly Escape[]): void {
    for (const character of this.spellings.keys()) this.isSpelled[leadByteOf(character)] = 0;
    this.spellings.clear();
    this.escapes = escapes;
    this.next = 0;
    this.position = 0;
  }

  write(bytes: Buffer, from: number, to: number, out: ByteBuffer): void {
    const { escapes } = this;
    for (let at = from; at < to; ) {
      while (this.next < escapes.length && escapes[this.next].position <= this.position)
        this.apply(escapes[this.next++], out);
      const distance = this.next < escapes.length ? escapes[this.next].position - this.position : to - at;
      const end = Math.min(to, at + distance);
      this.spell(bytes, at, end, out);
      this.position += end - at;
      at = end;
    }
  }

  private apply({ character, spelling }: Escape, out: ByteBuffer): void {
    if (character === INSERTION) {
      out.append(spelling, 0, spelling.length);
    } else {
      this.spellings.set(character, spelling);
      this.isSpelled[leadByteOf(character)] = 1;
    }
  }

  private spell(bytes: Buffer, from: number, to: number, out: ByteBuffer): void {
    const { isSpelled } = this;
    let plainFrom = from;
    for (let at = from; at < to; at++) {
      if (isSpelled[bytes[at]] === 0) continue;
      const spelling = this.spellings.get(characterAt(bytes, at));
      if (!spelling) continue;
      out.append(bytes, plainFrom, at);
      out.append(spelling, 0, spelling.length);
      plainFrom = at + characterBytes(bytes[at]);
    }
    out.append(bytes, plainFrom, to);
  }
}
