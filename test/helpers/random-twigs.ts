/** Random documents, and random twigs that mostly match something in them. */

import type { Random } from './random.js';

export interface Tree {
  name: string;
  attributes: string[];
  children: Tree[];
}

/**
 * `bushy` is wide and irregular, so it has many i-nodes. `deep` nests a few tags in themselves. `records`
 * repeats a few subtrees, so its extents hold many d-nodes.
 */
export type Shape = 'bushy' | 'deep' | 'records';

export const SHAPES: readonly Shape[] = ['bushy', 'deep', 'records'];

export interface Twig {
  xpath: string;
  hasPredicate: boolean;
}

const ELEMENT_NAMES = ['a', 'b', 'c', 'd', 'e'];
const ATTRIBUTE_NAMES = ['a', 'b', 'id'];
const ABSENT_NAME = 'absent';
const OTHER_CONTENT = ['x', '12', ' ', '\n', 'é€𝄞', '&amp;', '<![CDATA[<y>]]>', '<!--c-->', '<?p i?>'];
const DEEPEST = 40;

/** A tree of about `size` elements. */
export function randomTree(random: Random, shape: Shape, size: number): Tree {
  const names = ELEMENT_NAMES.slice(0, random.between(2, ELEMENT_NAMES.length));
  if (shape !== 'records') return grow(random, names, shape, size);

  const records = random.several(2, 5, () => grow(random, names, 'bushy', random.between(1, 8)));
  const root = grow(random, names, 'bushy', random.between(1, 4));
  const holders = elementsOf(root);
  for (let count = holders.length; count < size; ) {
    const record = structuredClone(random.pick(records));
    if (random.chance(0.1)) random.pick(elementsOf(record)).children.push(leaf(random, names));
    random.pick(holders).children.push(record);
    count += elementsOf(record).length;
  }
  return root;
}

function grow(random: Random, names: string[], shape: 'bushy' | 'deep', size: number) {
  const placed = [{ tree: leaf(random, names), depth: 1 }];
  while (placed.length < size) {
    const parent =
      shape === 'deep' && random.chance(0.9)
        ? random.pick(placed.slice(-2))
        : placed[random.between(0, placed.length >> 2)];
    if (parent.depth === DEEPEST) continue;
    const tree = leaf(random, names);
    parent.tree.children.push(tree);
    placed.push({ tree, depth: parent.depth + 1 });
  }
  return placed[0].tree;
}

function leaf(random: Random, names: string[]): Tree {
  const attributes = ATTRIBUTE_NAMES.filter(() => random.chance(0.15));
  if (random.chance(0.5)) attributes.reverse();
  return { name: random.pick(names), attributes, children: [] };
}

/** The tree's elements in document order, itself first. */
export function elementsOf(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(elementsOf)];
}

/** The tree as XML, with text, comments and processing instructions strewn between its tags. */
export function toXml(random: Random, tree: Tree): string {
  const other = () =>
    (random.chance(0.25) ? random.several(1, 2, () => random.pick(OTHER_CONTENT)) : []).join('');
  const attributes = tree.attributes.map((name) => ` ${name}="${random.between(0, 20)}"`).join('');
  const content = other() + tree.children.map((child) => toXml(random, child) + other()).join('');
  return content ? `<${tree.name}${attributes}>${content}</${tree.name}>` : `<${tree.name}${attributes}/>`;
}

/** A twig from the root of the document whose root element is `tree`. */
export function randomTwig(random: Random, tree: Tree): Twig {
  const document = { name: '', attributes: [], children: [tree] };
  return twig(random, (nesting) => steps(random, document, nesting, 5));
}

/** A twig that starts at the element `context`. */
export function randomRelativeTwig(random: Random, context: Tree): Twig {
  return twig(random, (nesting) => relativePath(random, context, nesting));
}

function twig(random: Random, path: (nesting: number) => string): Twig {
  const nesting = random.pick([0, 1, 2, 3]);
  const xpath = random.several(1, random.chance(0.2) ? 3 : 1, () => path(nesting)).join(' | ');
  return { xpath, hasPredicate: xpath.includes('[') };
}

function relativePath(random: Random, context: Tree, nesting: number) {
  const path = steps(random, context, nesting, 3);
  return path.startsWith('//') ? `.${path}` : path.slice(1);
}

/**
 * Up to `most` steps, each after its slash, with predicates up to `nesting` deep. The steps follow real nodes
 * down from `context`, so that they match, apart from an occasional stray name.
 */
function steps(random: Random, context: Tree, nesting: number, most: number): string {
  let path = '';
  let at = context;
  for (let left = random.between(1, most); left > 0; left--) {
    const anyDepth = random.chance(0.35);
    const slash = anyDepth ? '//' : '/';
    while (anyDepth && at.children.length > 0 && random.chance(0.6)) {
      const child = random.pick(at.children);
      if (child.children.length + child.attributes.length === 0) break;
      at = child;
    }
    if (at.attributes.length > 0 && (at.children.length === 0 || random.chance(left === 1 ? 0.5 : 0.1))) {
      const onAttribute = nesting > 0 && random.chance(0.05) ? random.pick(['[a]', '[not(*)]']) : '';
      return `${path}${slash}@${nameTest(random, random.pick(at.attributes))}${onAttribute}`;
    }
    if (at.children.length === 0) return path || slash + random.pick(ELEMENT_NAMES);
    at = random.pick(at.children);
    path += slash + nameTest(random, at.name);
    for (let odds = 0.45; nesting > 0 && random.chance(odds); odds /= 2) {
      path += `[${condition(random, at, nesting - 1)}]`;
    }
  }
  return path;
}

function nameTest(random: Random, name: string) {
  if (random.chance(0.03)) return random.pick([ABSENT_NAME, ...ELEMENT_NAMES]);
  return random.chance(0.18) ? '*' : name;
}

/** A condition that tends to hold at `context`. */
function condition(random: Random, context: Tree, nesting: number, operators = 2): string {
  const likely = () => condition(random, context, nesting, operators - 1);
  const doubtful = () => blindPath(random);
  const inAnyOrder = (a: string, operator: string, b: string) =>
    random.chance(0.5) ? `${a} ${operator} ${b}` : `${b} ${operator} ${a}`;

  if (context.children.length + context.attributes.length === 0) return `not(${doubtful()})`;
  switch (operators > 0 ? random.between(0, 11) : undefined) {
    case 0:
      return `(${likely()}) and (${likely()})`;
    case 1:
      return inAnyOrder(likely(), 'or', doubtful());
    case 2:
      return inAnyOrder(relativePath(random, context, nesting), '|', doubtful());
    case 3:
      return `not(${doubtful()})`;
    case 4:
      return inAnyOrder(
        `(${likely()})`,
        'and',
        `not(${doubtful()} ${random.pick(['or', '|'])} ${doubtful()})`,
      );
    case 5:
      return `not(${inAnyOrder(`not(${likely()})`, 'and', doubtful())})`;
    default:
      return relativePath(random, context, nesting);
  }
}

/** A short path made without looking at the document. */
function blindPath(random: Random) {
  const name = () => random.pick([...ELEMENT_NAMES, '*', ABSENT_NAME]);
  const last = random.chance(0.25) ? `@${random.pick([...ATTRIBUTE_NAMES, '*'])}` : name();
  return random.pick(['', '', './/', `${name()}/`, `${name()}//`]) + last;
}
