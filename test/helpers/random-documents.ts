/** Random documents with every kind of node, and with values that tempt an index to answer wrongly. */

import type { Random } from './random.js';

export const NAMESPACES = { p: 'urn:p', q: 'urn:q' };

/** 16777216 and 16777217 are one 32-bit float, and so share a key in the value index. */
const NUMERALS = ['1', '2', '3', '7', '007', ' 12 ', '12', '-0', '0', '1.5', '1.50', '-2', '.5', '0E68'];
const ONE_FLOAT = ['16777216', '16777217', '16777216.5'];
/** No value starts with an ID, because libxml2's id() misses a first token that follows whitespace. */
const WORDS = ['', 'x', 'y', 'x y', 'x i1', 'y i2 i3', 'é𝄞'];
/** Too long for the values tape, and different only where the value index does not hash them. */
const LONG = ['x', 'y'].map((middle) => `${'k'.repeat(50)}${middle}${'k'.repeat(50)}`);
const PADDED_NUMERAL = `${' '.repeat(50)}7`;
const LONGER_THAN_A_PAGE = 'long '.repeat(900);

export const VALUES = [...NUMERALS, ...ONE_FLOAT, ...WORDS, ...LONG, PADDED_NUMERAL];

const ESCAPED = ['&#49;', '&amp;', '&lt;x', 'x\r\ny', '&#13;', '\t'];
const MARKUP = ['<!--x-->', '<!--1\r\n-->', '<!---->', '<?t 7?>', '<?u?>', '<?t  x\r\n?>'];
const SPLIT = [
  '1<!--x-->2',
  '<!--x-->7',
  '1<?t?>2',
  '<![CDATA[1]]>2',
  'x<![CDATA[ ]]>y',
  '1<b>2</b>',
  '<![CDATA[]]>',
];
const DECLARATIONS = ['xmlns="urn:p"', 'xmlns=""', 'xmlns:p="urn:q"', 'xmlns:p="urn:p"', 'xmlns:s="urn:p"'];
const ROOT_DECLARATIONS = 'xmlns:p="urn:p" xmlns:q="urn:q"';

function attributeValue(random: Random) {
  return random.pick(random.chance(0.1) ? ESCAPED : VALUES);
}

function text(random: Random) {
  if (random.chance(0.004)) return LONGER_THAN_A_PAGE;
  return random.chance(0.1) ? random.pick(SPLIT) : attributeValue(random);
}

/** About `size` elements, named a, b and c in any nesting. */
export function mixedDocument(random: Random, size: number) {
  let ids = 0;
  const sometimes = (odds: number, make: () => string) => (random.chance(odds) ? make() : '');
  const other = () => sometimes(0.4, () => text(random)) + sometimes(0.2, () => random.pick(MARKUP));
  const element = (budget: number, declarations: string): string => {
    const name = random.pick(['a', 'a', 'a', 'b', 'b', 'c', 'p:a', 'q:b']);
    const attributes = [
      ...['a', 'k', 'p:k'].map((key) => sometimes(0.35, () => ` ${key} = "${attributeValue(random)}"`)),
      sometimes(0.15, () => ` xml:lang="${random.pick(['fr', 'fr-CA', 'FR', 'fra', ''])}"`),
      sometimes(0.25, () => ` xml:id="i${++ids}"`),
    ].join('');
    let content = budget === 1 ? text(random) : other();
    for (let left = budget - 1; left > 0; ) {
      const share = random.between(1, random.chance(0.4) ? left : Math.min(left, 2));
      content +=
        element(
          share,
          sometimes(0.12, () => random.pick(DECLARATIONS)),
        ) + other();
      left -= share;
    }
    return `<${name} ${declarations}${attributes}${content ? `>${content}</${name}>` : '/>'}`;
  };
  // Without a node before it, libxml2 leaves the root element off the preceding axis of the nodes after it.
  const before = sometimes(0.4, () => random.pick(MARKUP));
  const after = before && sometimes(0.6, () => random.pick(MARKUP));
  return before + element(size, ROOT_DECLARATIONS) + after;
}

/** `/r/g/a` are `count` records with the fields b, c, n and d/b. A few hold a record, or a rare z. */
export function recordDocument(random: Random, count: number) {
  let ids = 0;
  const isTidy = random.chance(0.5);
  const numeral = () => String(random.between(0, 150));
  const value = () => (random.chance(0.6) ? numeral() : isTidy ? random.pick(NUMERALS) : text(random));
  const field = (name: string, most: number) =>
    random.several(0, most, () => `<${name}>${value()}</${name}>`).join('');
  const record = (): string => {
    const attributes = [
      random.chance(0.9) ? ` k="${random.chance(0.7) ? numeral() : attributeValue(random)}"` : '',
      random.chance(0.2) ? ` a="${numeral()}"` : '',
      random.chance(0.3) ? ` xml:id="i${++ids}"` : '',
    ];
    const content = [
      field('b', 2),
      field('c', 1),
      `<n>${random.chance(0.1) ? random.pick(ONE_FLOAT) : numeral()}</n>`,
      random.chance(0.3) ? `<d>${field('b', 2)}</d>` : '',
      random.chance(0.08) ? record() : '',
      random.chance(0.02) ? `<z>${value()}</z>` : '',
      random.chance(0.05) ? random.pick(MARKUP) : '',
    ];
    return `<a${attributes.join('')}>${content.join('')}</a>`;
  };
  const groups = random.pick([1, 2, 5, 40]);
  const size = Math.ceil(count / groups);
  const group = () =>
    `<g k="${numeral()}">${random.several(size, size, record).join(isTidy ? '' : '\n')}</g>`;
  return `<r ${ROOT_DECLARATIONS}>${random.several(groups, groups, group).join('')}</r>`;
}
