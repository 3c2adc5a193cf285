import { expect, test } from 'vitest';
import { parseCreateMs, parseHits, parseQueryTimes } from '../../bench/engines/basex/output.js';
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

test('reads the number of hits', () => {
  expect(parseHits(queryInfo('1.0 ms', '255 Items'))).toBe(255);
  expect(parseHits(queryInfo('1.0 ms', '1 Item'))).toBe(1);
});

test('output without the figure is an error that shows the output', () => {
  expect(() => parseQueryTimes('Stopped at line 1')).toThrow('Stopped at line 1');
});

test('a query is escaped for XQuery and then for the script', () => {
  expect(timingScript("//a[b<1 or c='&']", [7])).toContain(
    `<set option="runs">7</set><xquery>prof:void(db:node-pre(//a[b&lt;1 or c='&amp;amp;']))</xquery>`,
  );
});
