/** Paths for `recordDocument`, aimed at the ways of evaluating that only start above some size. */

import type { Random } from './random.js';
import { VALUES } from './random-documents.js';
import { COMPARISONS, POSITIONS } from './random-expressions.js';

/** Each word in capitals is replaced by one of its choices. */
const GRAMMAR: Record<string, readonly string[]> = {
  PATH: [
    // The value index and the F&B index, from the root and as a filter.
    ...['RECORDS[TEST]TAIL', 'RECORDS[TEST]TAIL', 'RECORDS[VALUED]TAIL', 'RECORDS[TEST][TEST]TAIL'],
    ...['LEAVES[OWN OP CONSTANT]', 'LEAVES[OWN = CONSTANT]/..', 'LEAVES/parent::*[TEST]', 'LEAVES[TWIG]'],
    ...[
      'LEAVES/../self::a[TEST]',
      'LEAVES/ancestor-or-self::node()[VALUED]',
      '//n/../FIELD[OWN OP CONSTANT]',
    ],
    // Positions, windows, and joins on the levels tape.
    ...['RECORDS[PLACE]TAIL', 'RECORDS[TEST][PLACE]TAIL', 'RECORDS[PLACE][TEST]', 'LEAVES[PLACE]'],
    ...['RECORDS[PLACE][PLACE]', '/r/g[PLACE]/a[PLACE]TAIL', '/r/g[PLACE]//NAME', 'RECORDS/FIELD'],
    ...['//z/ancestor::*//NAME', '//g/self::*/NAME[PLACE]/FIELD', '//d/..//NAME', '//z/..//NAME'],
    // The nearest-node walk and its budget, and the axis indexes.
    ...['FEW/AXIS::NAME[PLACE]', 'FEW/AXIS::NAME[TEST][PLACE]', 'FEW/AXIS::NAME', '//d/AXIS::NAME[1]'],
    ...[
      'FEW[AXIS::NAME[PLACE]/FIELD]',
      'FEW[count(AXIS::NAME[PLACE]) OP SMALL]',
      '//d[AXIS::z[1] OP CONSTANT]',
    ],
    // The sweep join, and node-sets that are long enough to be hashed or remembered.
    ...['FEW[FIELD OP SIDE::a/FIELD]', 'FEW[not(SIDE::NAME OP number(n))]', 'FEW[string(@k) OP SIDE::a/@k]'],
    ...[
      'FEW/*[. OP ../SIDE::a/FIELD]',
      'FEW/@k[not(../../SIDE::*/FIELD OP .)]',
      'FEW[position() = 2 or n OP SIDE::a/n]',
    ],
    ...[
      'FEW[string(SIDE::a/FIELD) OP CONSTANT]',
      'FEW[(SIDE::z | FIELD)/self::* OP CONSTANT]',
      'FEW[count(FIELD | //b) > n * 99]',
    ],
    ...[
      'FEW/AXIS::NAME[position() = SMALL or position() < SMALL and last() > 9]',
      'FEW[(AXIS::NAME)[PLACE]/FIELD]',
    ],
    ...['FEW[FIELD OP ../a/FIELD]', 'FEW[../a/FIELD OP n + 1]', 'FEW[../a/FIELD OP string(b)]'],
    ...['FEW[count(../a/FIELD) > n]', 'FEW[sum(../a/n) > n * 75]', 'FEW[count(ancestor::*/a//b) > n]'],
    ...['//g[a/FIELD OP a/FIELD]', '//g[count(.//a//NAME) > @k]', 'FEW[string(AXIS::a/@a) OP SMALL]'],
  ],
  RECORDS: [
    '//a',
    '//a',
    '/r/g/a',
    '/r/g/a',
    '/r//a',
    '//g/a',
    '/*/*/*',
    '//a/a',
    '//g[a/z]/a',
    '//a[d]',
    '//*',
  ],
  FEW: ['//a[z]', '//a[n < 12]', '//a[d/b][@a]', '/r/g/a[position() mod 37 = 1]'],
  LEAVES: ['//b', '//n', '//a/c', '//d/b', '//@k', '//a/@k', '/r/g/a/b', '//b/text()', '//@a/b', '//a[c]//b'],
  TEST: [
    ...['VALUED', 'VALUED', 'VALUED', 'VALUED or VALUED', 'VALUED or TWIG', 'not(VALUED)', 'TWIG', 'TWIG'],
    ...['(VALUED and TWIG) or z', 'FIELD OP FIELD', 'contains(FIELD, SMALL)', "id(concat('i', n))"],
  ],
  VALUED: ['FIELD OP CONSTANT', 'FIELD = CONSTANT', 'CONSTANT OP FIELD', 'FIELD OP /r/g[1]/a[SMALL]/FIELD'],
  TWIG: ['z', 'd/b', 'not(c)', 'b and c', 'a or z', './/z', '@a', 'd[not(b)]', 'b | d'],
  FIELD: [
    ...['b', 'b', 'c', 'n', 'n', '@k', '@k', 'd', 'd/b', './/b', './/@k', 'b/text()', 'n/text()', 'b[2]'],
    ...['a[c]/n', 'b[. > 5]', '*', '@*', '@k/text()', '@a/b', 'z', 'a//b'],
  ],
  OWN: ['.', '.', 'text()'],
  TAIL: ['', '', '', '/FIELD', '//NAME', '/..', '/following-sibling::*[1]', '//b[1]'],
  NAME: ['a', 'a', 'b', 'n', 'z', 'd', '*', 'text()', 'node()', 'comment()'],
  SIDE: ['following', 'preceding', 'following-sibling', 'preceding-sibling'],
  AXIS: ['SIDE', 'SIDE', 'SIDE', 'child', 'descendant', 'descendant-or-self', 'ancestor', 'ancestor-or-self'],
  PLACE: [...POSITIONS, '40', '300', 'position() > 100', 'position() < 70'],
  CONSTANT: [
    'SMALL',
    'SMALL',
    "'SMALL'",
    'LITERAL',
    '145',
    '16777216',
    '16777217',
    '1 div 0',
    '0 div 0',
    '-0',
  ],
  SMALL: ['0', '1', '2', '3', '7', '12'],
  LITERAL: VALUES.map((value) => `'${value}'`),
  OP: COMPARISONS,
};

export function recordPath(random: Random) {
  const expand = (text: string): string =>
    text.replace(/[A-Z]{2,}/g, (word) => expand(random.pick(GRAMMAR[word])));
  return expand('PATH');
}
