/** Random records in which every attribute and every piece of text is a value that occurs nowhere else. */

import type { Random } from '../helpers/random.js';

const NAMES = ['a', 'b', 'B', 'text', 'xml', 'a_b', '_key', '__proto__', 'p:a', 'rec'];
const ATTRIBUTES = ['a', 'id', 'text', 'p:id', '_parent'];
const BEFORE = ['', '', '', '=', "'=", "''-", '"+', '\t', '\r', '\\n', ' ', 'é,', '\n', '<&'];

const escaped = (text: string) => text.replace(/[<&"\t\n\r]/g, (special) => `&#${special.charCodeAt(0)};`);

/** `values` has a list for each child of the root, and `marks` has the part of each value that needs no escape. */
export function randomRecords(random: Random, count: number) {
  const names = random.several(2, 7, () => random.pick(NAMES));
  const mixing = random.pick([0, 0.02, 0.3]);
  const indent = random.pick(['', '\n  ']);
  const deepest = random.pick([1, 2, 3, 5, 15]);
  const values: string[][] = [];
  const marks: string[][] = [];
  let serial = 0;
  const value = () => {
    const mark = `v${serial++}w`;
    const text = random.pick(BEFORE) + mark;
    values.at(-1)?.push(text);
    marks.at(-1)?.push(mark);
    return escaped(text);
  };
  const element = (name: string, depth: number): string => {
    const attributes = [...new Set(random.several(0, 2, () => random.pick(ATTRIBUTES)))]
      .filter(() => random.chance(0.5))
      .map((attribute) => ` ${attribute}="${random.chance(0.1) ? '' : value()}"`);
    const isLeaf = depth === deepest || random.chance(deepest > 5 ? 0.08 : 0.3);
    const child = () =>
      (random.chance(mixing) ? value() : indent) +
      (random.chance(0.05) ? '<!-- note --><?do it?>' : '') +
      element(random.pick(names), depth + 1);
    const children = isLeaf ? [] : random.several(1, depth > 3 ? 1 : 3, child);
    const text = isLeaf && random.chance(0.8) ? value() : '';
    return `<${name}${attributes.join('')}>${children.join('')}${text}</${name}>`;
  };
  const records = Array.from({ length: count }, () => {
    values.push([]);
    marks.push([]);
    return element(random.chance(0.9) ? 'rec' : names[0], 0);
  });
  return {
    records,
    values,
    marks,
    document: (some: string[]) => `<r xmlns:p="urn:p">${some.join(indent)}</r>`,
  };
}
