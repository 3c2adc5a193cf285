import { expect, test } from 'vitest';
import { buildStoreFrom, openTestStore } from '../helpers/stores.js';
import { corpusPath, describeCorpus } from './corpus.js';

const open = async (file: string) => openTestStore(await buildStoreFrom(corpusPath(`cases/${file}`)));

describeCorpus('hints for misleading answers', () => {
  test.each([
    ['date-range.xml', '//row[@CreationDate >= "2020-01-01"]/@Id', '', '2 3'],
    ['date-range.xml', '//row[not(@CreationDate >= "2020-01-01")]/@Id', '1 2 3', '1'],
    ['date-range.xml', "'//row/@Id'", '//row/@Id', '1 2 3'],
    ['exponent-numbers.osm', '//node[@lon > -1 and @lon < 1]/@id', '2', '1 2'],
    ['nfd-names.xml', '//subfield[contains(., "M\u00fcller")]/@code', '', 'a'],
    ['long-ids.xml', '//t[@id=1060000000000000001]', 'one two', 'one'],
  ])('%s: %s', async (file, xpath, given, meant) => {
    const store = await open(file);
    const answer = (query: string) => {
      const value = store.evaluate(query);
      return typeof value === 'object' ? Array.from(value, (node) => node.text()).join(' ') : value;
    };
    expect(answer(xpath)).toBe(given);
    expect(answer(store.hint(xpath, {}, { isEmpty: given === '' })?.split('\n  ')[1] as string)).toBe(meant);
  });

  test('function-step.xml: the advice gives all six names', async () => {
    const store = await open('function-step.xml');
    expect(() => store.evaluate('/o/n/*/name()')).toThrow("xmltape export STORE '/o/n/*' --field 'name()'");
    const lines = [...store.export('/o/n/*', { fields: { name: 'name()' } })].join('').trim().split(/\r?\n/);
    expect(lines.slice(1)).toEqual(['price', 'qty', 'tags', 'price', 'qty', 'tags']);
  });
});
