/** Queries for `columnDocuments`, aimed at every filter over rows. */

import type { Random } from './random.js';
import { COMPARISONS, POSITIONS } from './random-expressions.js';

/**
 * Each word in capitals is replaced by one of its choices. STRING, NUMBER, PREFIX and INFIX are made from a value
 * of the latest FIELD or LEAF, so that comparisons fall on and between the values that are stored.
 */
const GRAMMAR: Record<string, readonly string[]> = {
  PATH: [
    ...['RECORDS[TEST]TAIL', 'RECORDS[TEST]TAIL', 'RECORDS[VALUED]TAIL', 'RECORDS[TEST][TEST]TAIL'],
    ...['RECORDS/LEAF[OWNTEST]', '//LEAF[OWNTEST]', '//LEAF[OWNTEST]', '//LEAF[OWNTEST]/..', 'RECORDS/FIELD'],
    ...['RECORDS[PLACE]TAIL', 'RECORDS[TEST][PLACE]TAIL', 'RECORDS[PLACE][TEST]TAIL', '//CHILD[PLACE]'],
    ...['RECORDS[VALUED]/CHILD[PLACE]', '//LEAF[OWNTEST][PLACE]', '//GROUP[PLACE]/*[TEST]TAIL'],
    ...[
      '//CHILD[AROUND]',
      '//LEAF[OWNTEST and AROUND]',
      '//LEAF[not(AROUND)]',
      '//h/*[SIDE::RECORD[VALUED]]',
    ],
    ...['//GROUP[RECORD[TEST]]', '//GROUP[RECORD[VALUED]]//LEAF', '//GROUP[count(.//LEAF[OWNTEST]) > SMALL]'],
    ...[
      '//GROUP[*/FIELD OP */FIELD]',
      '//*[VALUED]//LEAF',
      '//d/parent::*[TEST]',
      '//x/../self::*[TEST]TAIL',
    ],
    ...['//t[@k OP @v]', '//all[.//LEAF = STRING]', '//d/ancestor::RECORD[VALUED]', 'RECORDS[VALUED]/node()'],
  ],
  RECORDS: ['//a', '//a', '//b', '/r/all/g/a', '/r/all/*/a', '/r/all/*/*', '//g/a', '//h/*', '//g//a', '//d'],
  RECORD: ['a', 'a', 'b', '*'],
  GROUP: ['g', 'g', 'h', 'all/*'],
  CHILD: ['x', 'y', 'y', 't', 'd'],
  TEST: [
    ...['VALUED', 'VALUED', 'VALUED', 'FIRST', 'FIRST', 'COMPUTED', 'COMPUTED', 'not(TEST)', 'RELATED'],
    ...['VALUED and TEST', '(VALUED or TEST)', '(RELATED or FIRST)', 'RELATED and not(COMPUTED)'],
  ],
  VALUED: ['FIELD COMPARED', 'FIELD COMPARED', 'FIELD = STRING', 'FIELD = NUMBER', 'FIELD[OWNTEST]'],
  COMPARED: ['OP STRING', 'OP NUMBER', 'OP NUMBER', '= KEYS', 'OP KEYS', 'OP ODD'],
  KEYS: [
    '/r/all/g[1]/*[position() < 4]/@u',
    '/r/all/g[2]/*[position() < 4]/x',
    '/r/keys/key',
    '/r/keys/key[SMALL]',
    '/r/keys/key[position() < 5]',
    '/r/keys/none',
  ],
  ODD: ["''", '0 div 0', '1 div 0', '-1 div 0', '-0', '$numeral', '$half', 'true()', "'1e3'", '1000'],
  OWNTEST: [
    ...[
      '. = /r/keys/key',
      'text() != STRING',
      'not(. * 1)',
      '(number() > NUMBER or contains(., INFIX)) = $yes',
    ],
    ...['. COMPARED', '. COMPARED', '. = STRING', 'NUMBER OP .', 'text() COMPARED', 'not(text())'],
    ...[
      'starts-with(., PREFIX)',
      'contains(., INFIX)',
      'contains(text(), INFIX)',
      'string-length() OP SMALL',
    ],
    ...['(. = STRING or . = STRING)', '. >= NUMBER and . < NUMBER', 'normalize-space() = STRING'],
  ],
  FIRST: [
    ...['starts-with(FIELD, PREFIX)', 'starts-with(FIELD, PREFIX)', 'contains(FIELD, INFIX)'],
    ...['contains(FIELD, INFIX)', 'string(FIELD) OP STRING', 'number(FIELD) OP NUMBER', 'string(FIELD)'],
    ...['substring(FIELD, 1, 2) = PREFIX', 'string-length(FIELD) OP SMALL', 'FIELD * 2 OP NUMBER * 2'],
    ...['-FIELD < NUMBER', 'contains(concat(FIELD, "!"), INFIX)', 'starts-with("abc7", FIELD)'],
  ],
  COMPUTED: [
    ...[
      'sum(y) > NUMBER * 1.0371',
      'sum(t/@k) < NUMBER * 1.0371',
      'y != t/@k',
      'count(ancestor::h) and FIELD',
    ],
    ...[
      'count(FIELD) OP SMALL',
      'count(FIELD[OWNTEST]) OP SMALL',
      'count(y) OP count(t)',
      'count(*) OP FIELD',
    ],
    ...[
      'sum(FIELD) > NUMBER * 1.0371',
      'FIELD OP FIELD',
      'FIELD OP FIELD',
      'y OP t/@v',
      'FIELD OP string(FIELD)',
    ],
    ...['number(FIELD) OP FIELD', 'contains(FIELD, FIELD)', '(FIELD > FIELD) = (count(y) > 1)'],
  ],
  RELATED: [
    ...[
      'FIELD',
      'not(FIELD)',
      't[@k COMPARED and @v COMPARED]',
      '(FIELD | FIELD) COMPARED',
      'self::a',
      '$yes',
    ],
    ...[
      '../@u COMPARED',
      'parent::g',
      'ancestor::*[@u COMPARED]',
      'ancestor::d',
      'CHILD[PLACE]',
      'lang("fr")',
    ],
    ...['CHILD[SIDE::CHILD]', 'y[SIDE::y[OWNTEST]]', './/d[VALUED]', 'name() = "b"', 'self::*[VALUED]'],
  ],
  AROUND: [
    ...[
      '../FIELD COMPARED',
      'parent::RECORD[VALUED]',
      'ancestor::RECORD/@u COMPARED',
      'ancestor::h',
      'SIDE::CHILD',
    ],
    ...['SIDE::y COMPARED', 'SIDE::*[OWNTEST]', 'SIDE::t/@k COMPARED', '../../self::g', 'parent::node()/d'],
  ],
  LEAF: ['x', 'x', 'y', 'y', '@u', '@u', '@v', 't/@k', 't/@v', 'd/x'],
  FIELD: [
    ...['x', 'x', 'y', 'y', '@u', '@u', '@v', 't/@k', 't/@v', 'd/x', 'd/y', './/x', './/@v', 'x/text()'],
    ...['y/text()', 'y[1]', 'y[2]', 'y[last()]', 't[last()]/@k', '*', '@*', '*/x', 'd', 'y/i', './/y[1]'],
  ],
  TAIL: ['', '', '/FIELD', '/FIELD', '/LEAF', '//LEAF', '//text()', '/LEAF[OWNTEST]'],
  SIDE: ['following-sibling', 'preceding-sibling'],
  PLACE: [...POSITIONS, '1', '2', 'last()', '30', 'position() > 10'],
  SMALL: ['0', '1', '1', '2', '3', '7'],
  OP: COMPARISONS,
};

/** `sample` gives one of the values that a field has. */
export function columnQuery(
  random: Random,
  sample: (field: string) => string,
  start: 'PATH' | 'FIELD' | 'TEST',
) {
  let field = 'x';
  const quoted = (text: string) => (text.includes("'") ? `"${text}"` : `'${text}'`);
  const part = (from: number) => {
    const value = sample(field);
    // Only the whole of `1e3` is hidden from libxml2.
    const characters = [...(value.includes('e') ? 'a' : value.slice(0, 200))];
    const first = Math.floor(from * characters.length);
    return quoted(characters.slice(first, first + random.between(0, 5)).join(''));
  };
  const constants: Record<string, () => string> = {
    STRING: () => quoted(sample(field) + (random.chance(0.1) ? '0' : '')),
    NUMBER: () => {
      const numeral = /^-?\d{1,19}(\.\d+)?$/.exec(sample(field).trim())?.[0] ?? '7';
      const isBetween = numeral.length < 12 && random.chance(0.2);
      return isBetween ? `${numeral}${numeral.includes('.') ? '' : '.'}5` : numeral;
    },
    PREFIX: () => part(0),
    INFIX: () => part(random.fraction()),
  };
  const expand = (text: string): string =>
    text.replace(/[A-Z]{2,}/g, (word) => {
      if (word in constants) return constants[word]();
      const choice = random.pick(GRAMMAR[word]);
      if (word === 'FIELD' || word === 'LEAF') field = choice;
      return expand(choice);
    });
  return expand(start);
}
