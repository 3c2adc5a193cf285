import { describe, expect, test } from 'vitest';
import type { Matches, Store, Strategy } from '../../src/store/types.js';
import { Oracle } from '../helpers/oracle.js';
import { Random } from '../helpers/random.js';
import {
  elementsOf,
  randomRelativeTwig,
  randomTree,
  randomTwig,
  SHAPES,
  type Shape,
  type Twig,
  toXml,
} from '../helpers/random-twigs.js';
import { storeOf, TINY } from '../helpers/stores.js';

const STRATEGIES: readonly Strategy[] = ['auto', 'dfs', 'bfs', 'range', 'segsj', 'level'];

/** The largest documents take tapes across blocks of 128 values, and across pages of either size. */
const SIZES = [
  { elements: 8, documents: 3, twigs: 30 },
  { elements: 40, documents: 4, twigs: 60 },
  { elements: 300, documents: 2, twigs: 60 },
  { elements: 2500, documents: 1, twigs: 40 },
];

interface Case extends Twig {
  /** The id of the node that a relative twig starts at. */
  context?: number;
  expected: number[];
}

function sample(seed: number, shape: Shape, size: number, twigs: number) {
  const random = new Random(seed);
  const tree = randomTree(random, shape, size);
  const xml = toXml(random, tree);
  const oracle = new Oracle(xml);
  const elementIds = oracle.ids('//*');
  const elements = elementsOf(tree).map((element, index) => ({ element, id: elementIds[index] }));
  const parents = elements.filter(({ element }) => element.children.length > 0);

  const absolute = random.several(twigs, twigs, () => randomTwig(random, tree));
  const relative = random.several(twigs / 2, twigs / 2, () => {
    const { element, id } = random.pick(parents);
    // Now and then the context is of any kind: the document, an attribute, text or a comment.
    const context = random.chance(0.1) ? random.between(0, oracle.size - 1) : id;
    return {
      ...(random.chance(0.1) ? randomTwig(random, tree) : randomRelativeTwig(random, element)),
      context,
    };
  });
  const answer = (twig: Omit<Case, 'expected'>): Case => ({
    ...twig,
    expected: oracle.ids(twig.xpath, { context: twig.context }),
  });
  const cases = { absolute: absolute.map(answer), relative: relative.map(answer) };
  oracle.close();
  return { seed, shape, size, xml, ...cases };
}

const samples = SIZES.flatMap(({ elements, documents, twigs }) =>
  SHAPES.flatMap((shape) => Array.from({ length: documents }, () => ({ shape, elements, twigs }))),
).map(({ shape, elements, twigs }, seed) => sample(seed, shape, elements, twigs));

function check(store: Store, { xpath, hasPredicate, context, expected }: Case, strategy: Strategy) {
  const label = `${strategy}: ${xpath}${context === undefined ? '' : ` from node ${context}`}`;
  // Each way of reading gets its own query, so that none can lean on what another has computed.
  const query = (): Matches =>
    (context === undefined ? store : store.node(context)).query(xpath, { strategy });

  if (strategy === 'range' && hasPredicate) {
    expect(() => query().ids(), label).toThrow(expect.objectContaining({ code: 'STRATEGY_NOT_APPLICABLE' }));
    return;
  }
  const ids = expected.join(' ');
  expect(query().ids().join(' '), `ids() of ${label}`).toBe(ids);
  expect(query().count(), `count() of ${label}`).toBe(expected.length);
  expect(Array.from(query(), (node) => node.id).join(' '), `iteration of ${label}`).toBe(ids);
}

test.each(['absolute', 'relative'] as const)('the %s twigs are varied, and most match something', (kind) => {
  const cases = samples.flatMap((each) => each[kind]);
  const share = (holds: (each: Case) => boolean) => cases.filter(holds).length / cases.length;
  expect(share(({ expected }) => expected.length > 0)).toBeGreaterThan(0.7);
  expect(share(({ expected }) => expected.length === 0)).toBeGreaterThan(0.05);
  expect(share(({ hasPredicate }) => hasPredicate)).toBeGreaterThan(0.3);
  expect(share(({ hasPredicate }) => !hasPredicate)).toBeGreaterThan(0.3);
});

describe.each([
  { settings: 'default settings', options: {} },
  { settings: 'the smallest pages and buffer', options: TINY },
])('every strategy agrees with libxml2, with $settings', ({ options }) => {
  test.each(samples)('seed $seed: $shape, $size elements', async ({ xml, absolute, relative }) => {
    const store = await storeOf(xml, options);
    for (const twig of [...absolute, ...relative]) {
      for (const strategy of STRATEGIES) check(store, twig, strategy);
    }
  });
});
