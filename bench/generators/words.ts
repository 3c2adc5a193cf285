import type { Random } from './random.js';

const SYLLABLES = [...'bcdfghklmnprstvw'].flatMap((onset) => [...'aeiou'].map((vowel) => onset + vowel));
const ENDINGS = ['', '', 's', 'n', 'r', 'd', 't', 'l'];

/** Made-up words, each of `least` to `most` syllables. */
export function inventWords(random: Random, count: number, least: number, most: number): string[] {
  return Array.from({ length: count }, () => {
    const syllables = Array.from({ length: random.between(least, most) }, () => random.pickSkewed(SYLLABLES));
    return [...syllables, random.pick(ENDINGS)].join('');
  });
}

/** A different word for every number. */
export function spell(serial: number): string {
  const last = SYLLABLES[serial % SYLLABLES.length];
  return serial < SYLLABLES.length ? last : spell(Math.floor(serial / SYLLABLES.length)) + last;
}

export function capitalise(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** A number of exactly `width` digits, from 1 to `most`. */
export function digits(random: Random, width: number, most = 10 ** width - 1): string {
  return String(random.between(1, most)).padStart(width, '0');
}
