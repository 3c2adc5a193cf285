import { RdfCatalog } from '#internal/rdf/tapes/catalog.js';
import { hashesOf } from '#internal/rdf/tapes/count-filter.js';

const TESTS_PER_NODE = 8;

/**
 * Asks every filter of a newly loaded store about labels that its node lacks. Many nodes have the same labels, and so
 * the same false positives, so no label is asked twice.
 */
export function falsePositives(path: string): { tests: number; passed: number } {
  const catalog = RdfCatalog.open(path, undefined);
  const { index } = catalog;
  const nodes = index.parts[0].filters?.columns.node;
  const figures = { tests: 0, passed: 0 };
  for (const node of nodes?.slice(0, nodes.length) ?? []) {
    for (let left = TESTS_PER_NODE; left > 0; left--) {
      const absent = index.termCount * 2 + figures.tests++;
      figures.passed += Number(index.mayHaveEdges(node, hashesOf([absent])));
    }
  }
  catalog.close();
  return figures;
}
