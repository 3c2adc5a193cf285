import { expect, test } from 'vitest';
import { parseAnswer, parseCreateMs, parseQueryTimes } from '../../bench/engines/basex/output.js';
import { timingScript } from '../../bench/engines/basex/script.js';

const queryInfo = (total, hits) => `
Evaluating: 0.07 ms (avg)
Total Time: ${total}

Hit(s): ${hits}
Updated: 0 Items

Query "script.bxs" executed in ${total}.
`;

test('reads the time of CREATE DB', () => {
  expect(parseCreateMs("CHOP: false\nDatabase 'bench' created in 301.55 ms.\n")).toBe(301.55);
});

test('reads one time for each query command, never zero', () => {
  const output = ['41.5 ms', '2.17 ms (avg)', '0.0 ms (avg)'].map((total) => queryInfo(total, '0 Items'));
  expect(parseQueryTimes(output.join(''))).toEqual([41.5, 2.17, 0.01]);
});

test('reads the count and the start of the digest', () => {
  expect(parseAnswer(`> answer 255 ${'0A'.repeat(32)}\n`)).toEqual({ count: 255, checksum: '0a'.repeat(8) });
});

test('output without the figure is an error that shows the output', () => {
  expect(() => parseQueryTimes('Stopped at line 1')).toThrow('Stopped at line 1');
});

test("the default namespace's prefix becomes a wildcard, except in a literal or another prefix", () => {
  expect(timingScript("//_:a[x_:b='_:c']", 'text', [1])).toContain(
    "prof:void((//*:a[x_:b='_:c']) ! string())",
  );
});

test('a query is escaped for XQuery and then for the script', () => {
  expect(timingScript("//a[b<1 or c='&']", 'ids', [7])).toContain(
    `<set option="runs">7</set><xquery>prof:void(db:node-pre(//a[b&lt;1 or c='&amp;amp;']))</xquery>`,
  );
});
