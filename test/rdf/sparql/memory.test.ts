import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { projectRoot } from '../../cli/workspace.js';
import { loadTrig } from '../support.js';

const PAIRS = '?a <x:p> ?x . ?b <x:p> ?y';
const LONG = `CONCAT(STR(?a), "${'-'.repeat(500)}", STR(?b))`;

let path: string;
beforeAll(async () => {
  path = await loadTrig(Array.from({ length: 3000 }, (_, i) => `:s${i} :p ${i} .`).join(' '));
});

function countInSmallHeap(sparql: string) {
  const main = join(projectRoot, 'dist/cli/main.js');
  return spawnSync(
    process.execPath,
    ['--max-old-space-size=48', main, 'rdf', 'query', path, sparql, '--count'],
    { encoding: 'utf8' },
  );
}

test.each([
  `SELECT * { { SELECT * { ${PAIRS} } ORDER BY ?x } }`,
  `SELECT DISTINCT * { ${PAIRS} }`,
  `SELECT (SUM(?x) AS ?n) { ${PAIRS} } GROUP BY ?a ?b`,
  `SELECT (GROUP_CONCAT(${LONG}) AS ?all) { ${PAIRS} }`,
  `SELECT DISTINCT (${LONG} AS ?text) { ${PAIRS} }`,
  `SELECT * { ?a <x:p> ?z OPTIONAL { SELECT * { ${PAIRS} } } }`,
])('what outgrows memory stops with an error: %#', (sparql) => {
  const { stderr, signal } = countInSmallHeap(sparql);
  expect(stderr).toContain('the query needs more than 48 MB of memory');
  expect(signal).toBeNull();
});

test('computed terms that are only tested are not kept', () => {
  const { stdout } = countInSmallHeap(
    `SELECT * { ${PAIRS} FILTER(?x < 50) BIND(${LONG} AS ?text) FILTER(STRLEN(UCASE(?text)) > 1) }`,
  );
  expect(stdout.trim()).toBe('150000');
});
