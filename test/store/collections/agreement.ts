/** Compares all that an open store can be asked with the model. */

import { expect } from 'vitest';
import type { Matches, QueryOptions, Store } from '../../../src/store/types.js';
import { Oracle } from '../../helpers/oracle.js';
import {
  forOracle,
  forStore,
  hideExponents,
  restoreExponents,
  VARIABLES,
} from '../../helpers/oracle-dialect.js';
import type { Random } from '../../helpers/random.js';
import { NAMESPACES } from '../../helpers/random-documents.js';
import type { ModelDocument } from './model.js';

const OPTIONS = { namespaces: NAMESPACES, variables: VARIABLES };

/** The names and values of the first elements and attributes from a node down. */
function sketch(oracle: Oracle, top: number) {
  return oracle
    .ids('descendant-or-self::* | descendant-or-self::*/@*', { context: top })
    .slice(0, 12)
    .map((context) => oracle.evaluate('concat(namespace-uri(), " ", name(), " ", .)', { context }));
}

export class Agreement {
  /** The ids of the document nodes. Removed documents leave gaps between them. */
  private readonly roots: number[];

  constructor(
    private readonly store: Store,
    private readonly documents: readonly ModelDocument[],
    private readonly random: Random,
  ) {
    this.roots = [...store.query('/').ids()];
  }

  expectSameContents() {
    const { store, documents } = this;
    const names = documents.map(({ name }) => name);
    expect(store.verify().problems).toEqual([]);
    expect([...store.documents()]).toEqual(names);
    expect(this.roots.map((id) => store.node(id).document)).toEqual(names);

    const paths = documents.flatMap((document) => document.paths);
    const counts = new Map<string, number>();
    for (const path of paths) counts.set(path, (counts.get(path) ?? 0) + 1);
    const outline = Array.from(store.paths(), ({ path, count }) => [path, count]);
    expect(outline.sort()).toEqual([...counts].sort());
    const attributes = paths.filter((path) => path.includes('@')).length;
    expect(store.info()).toMatchObject({
      documents: documents.length,
      elements: paths.length - attributes,
      attributes,
      oneIndexNodes: counts.size,
      tags: new Set(paths.map((path) => path.split('/').at(-1))).size,
      sourceBytes: documents.reduce((total, { xml }) => total + Buffer.byteLength(xml), 0),
    });
  }

  expectNoNodeInGaps() {
    const ends = [0, ...this.documents.map(({ oracle }, index) => this.roots[index] + oracle.size)];
    for (const id of ends.filter((end) => !this.roots.includes(end))) {
      expect(() => this.store.node(id)).toThrow(expect.objectContaining({ code: 'NODE_NOT_FOUND' }));
    }
  }

  /** For a query that gives each document's nodes in turn. Returns how many there are. */
  expectSameMatches(query: string, strategies: readonly QueryOptions['strategy'][] = ['auto']) {
    const { store, random } = this;
    const xpath = forStore(query);
    const expected = this.documents.flatMap(({ oracle }, index) =>
      oracle.ids(forOracle(query), { namespaces: NAMESPACES }).map((id) => this.roots[index] + id),
    );
    const [offset, limit] = [random.between(0, expected.length), random.between(0, 9)];
    for (const strategy of strategies) {
      const agree = (range: QueryOptions, ids: number[]) => {
        const matches = store.query(xpath, { ...OPTIONS, ...range, strategy });
        const found = [matches.ids().join(), Array.from(matches, ({ id }) => id).join(), matches.count()];
        expect(found, `${xpath} under ${strategy}, ${JSON.stringify(range)}`).toEqual([
          ids.join(),
          ids.join(),
          ids.length,
        ]);
      };
      agree({}, expected);
      agree({ offset, limit }, expected.slice(offset, offset + limit));
    }
    expect(store.evaluate(`count(${xpath})`, OPTIONS), `count(${xpath})`).toBe(expected.length);
    const nth = `(${xpath})[${offset + 1}]`;
    expect([...store.query(nth, OPTIONS).ids()], nth).toEqual(expected.slice(offset, offset + 1));
    return expected.length;
  }

  /** Reads an element of a random document, and runs a query from it. */
  expectSameNode(query: string) {
    const index = this.random.between(0, this.documents.length - 1);
    const { name, oracle } = this.documents[index];
    const context = this.random.pick(oracle.ids('//*'));
    const node = this.store.node(this.roots[index] + context);
    expect([node.document, node.name, node.text()]).toEqual([
      name,
      oracle.name(context),
      restoreExponents(oracle.text(context)),
    ]);

    const alone = new Oracle(hideExponents(node.xml()));
    expect(sketch(alone, 1)).toEqual(sketch(oracle, context));
    alone.close();

    const matches = node.evaluate(forStore(query), OPTIONS) as Matches;
    const expected = oracle.ids(forOracle(query), { context, namespaces: NAMESPACES });
    expect([...matches.ids()], `${query} from ${node.id}`).toEqual(
      expected.map((id) => this.roots[index] + id),
    );
  }
}
