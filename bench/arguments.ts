import { UsageError } from './errors.js';

interface Named {
  readonly name: string;
}

const UNITS: Record<string, number> = { kB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };

export function names(choices: readonly Named[]): string {
  return choices.map(({ name }) => name).join(', ');
}

export function pickOne<Choice extends Named>(name: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate.name === name);
  if (!choice) throw new UsageError(`There is no "${name}". Choose from ${names(choices)}.`);
  return choice;
}

/** A list is names joined by commas, `all` or `none`. */
export function pick<Choice extends Named>(list: string, choices: readonly Choice[]): Choice[] {
  if (list === 'all') return [...choices];
  if (list === 'none') return [];
  return [...new Set(list.split(','))].map((name) => pickOne(name, choices));
}

export function parseSize(text: string): number {
  const [, number, unit] = /^([\d.]+)(\w+)$/.exec(text) ?? [];
  const bytes = Math.round(Number(number) * UNITS[unit]);
  if (bytes > 0) return bytes;
  throw new UsageError(
    `"${text}" is not a size. Write a number and one of ${Object.keys(UNITS).join(', ')}.`,
  );
}

export function parseSeed(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new UsageError('A seed is a whole number of up to nine digits.');
}
