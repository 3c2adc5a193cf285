import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { BuildOptions, Repair } from '../../src/index.js';
import { loadRdf, type RdfRepair } from '../../src/rdf/index.js';
import { buildStoreFrom, expectSound, openTestStore, temporaryFolder } from '../helpers/stores.js';
import { corpusPath, describeCorpus } from './corpus.js';

const build = (file: string, options?: BuildOptions) => buildStoreFrom(corpusPath(`cases/${file}`), options);
const RECOVER = { recover: true };
const MULTI = { multi: true };
const BOTH = { ...MULTI, ...RECOVER };

describeCorpus('dumps as they are shipped', () => {
  test.each([
    ['many-members.tgz', {}, 'count(/*)', 3, []],
    ['concat-patents.xml', MULTI, 'count(/*)', 3, []],
    ['rootless-events.xml', MULTI, 'count(/*)', 3, []],
    ['banner-events.xml', BOTH, 'count(/*)', 3, ['text-between-documents 1']],
    ['edgar-submission.txt', BOTH, 'count(//infoTable)', 1, ['text-between-documents 1']],
    ['junk-after-root.xml', RECOVER, 'count(//rack)', 2, ['text-after-root 3']],
    ['surrogate-refs.xml', RECOVER, 'string(//@body)', 'see you \u{1f600}', ['surrogate-pair 3']],
    ['html-entities.xml', RECOVER, 'string(//title)', 'Café\u00a0news — “hi”', ['html-entity 2']],
    [
      'unbound-prefix.xml',
      RECOVER,
      'concat(count(//*), //xhtml:link/@rel)',
      '4alternate',
      ['unbound-prefix 2'],
    ],
    ['jats-xlink.xml', RECOVER, 'concat(count(//*), //@xlink:href)', '2f1.png', ['unbound-prefix 3']],
    [
      'one-bad-record.xml',
      RECOVER,
      'concat(count(//@value), (//@value)[1], (//@value)[2])',
      '213',
      ['malformed-record 3'],
    ],
  ])('%s', async (file, options, xpath, answer, reported) => {
    const repairs: string[] = [];
    const onRepair = ({ kind, line }: Repair) => repairs.push(`${kind} ${line}`);
    const path = await build(file, { ...options, onRepair });
    expect([openTestStore(path).evaluate(xpath), repairs]).toEqual([answer, reported]);
    expectSound(path);
    for (const flag of Object.keys(options).slice(-1)) await expect(build(file)).rejects.toThrow(`--${flag}`);
  });

  test.each([
    ['jats-xlink.xml', 'JATS-journalpublishing1.dtd was not read'],
    ['xml11-control.xml', 'XML 1.1, which is read by the rules of XML 1.0'],
  ])('%s is refused with the reason', (file, reason) => expect(build(file)).rejects.toThrow(reason));
});

describeCorpus('look-ups', () => {
  test('xbrl-join.xml gives each fact the date of its context', async () => {
    const fields = { value: '.', date: '//context[@id=current()/@contextRef]/period/instant' };
    const table = openTestStore(await build('xbrl-join.xml')).export('//g:Assets', { fields });
    expect([...table].join('')).toBe('value,date\r\n100,2022-12-31\r\n120,2023-12-31\r\n');
  });
});

describeCorpus('complete tables', () => {
  const exported = async (file: string, xpath: string, options = {}) =>
    [...openTestStore(await build(file)).export(xpath, options)].join('').split(/\r?\n/).slice(0, -1);

  test('mixed-column.xml keeps its titles whole', async () => {
    expect(await exported('mixed-column.xml', '//art')).toEqual([
      'pmid,title',
      '1,Growth of E. coli in milk',
      '2,Uptake of CO2',
      '3,Plain title',
    ]);
    expect(await exported('mixed-column.xml', '//title[i]')).toEqual([
      'i,sub,text',
      'E. coli,,Growth of E. coli in milk',
    ]);
  });

  test('nested-export.xml has its artists, labels, genres and currency in columns', async () => {
    expect(await exported('nested-export.xml', '//release')).toEqual([
      'id,title,price,artists_artist_id,artists_artist_name,labels_label_name,labels_label_catno,genres_genre,price_currency',
      '1,First,9.50,7; 8,Ann; Bo,Acme,A-1,Jazz; Funk,EUR',
      '2,Second,7.00,9,Cy,Bolt,B-2,Rock,USD',
    ]);
  });

  test('nested-export.xml has a list of genres and of artists in every nested record', async () => {
    const lines = await exported('nested-export.xml', '//release', { format: 'jsonl', nested: true });
    expect(
      lines.map((line) => JSON.parse(line)).map(({ genres, artists }) => [genres.genre, artists.artist]),
    ).toEqual([
      [
        ['Jazz', 'Funk'],
        [
          { id: '7', name: 'Ann' },
          { id: '8', name: 'Bo' },
        ],
      ],
      [['Rock'], [{ id: '9', name: 'Cy' }]],
    ]);
  });

  test('excel-accents.xml starts with a byte order mark', async () => {
    expect(await exported('excel-accents.xml', '//p', { excel: true })).toEqual([
      '\ufeffname,phone,t',
      "Zoë Núñez,'+49 30 5550100,-3.5e-2",
    ]);
  });

  test('parallel-lists.xml has a row for each org, and the first has no ref', async () => {
    const tables = join(temporaryFolder(), 'tables');
    await openTestStore(await build('parallel-lists.xml')).export('//act', { tables });
    expect(readFileSync(join(tables, 'org.csv'), 'utf8')).toBe(
      '_key,_parent,name,ref\r\n1,1,A,\r\n2,1,B,R2\r\n3,1,C; Ltd,R3\r\n',
    );
  });
});

describeCorpus('RDF dumps', () => {
  test.each([
    ['iri-space.nq', 2, ['bad-iri 2']],
    ['lang-long.nt', 4, []],
    // The statement's rdf:ID reifies it, which takes four more.
    ['rdf-id-percent.rdf', 5, ['bad-id 3']],
  ])('%s', async (file, statements, reported) => {
    const [input, path] = [corpusPath(`cases/${file}`), join(temporaryFolder(), 'store')];
    const repairs: string[] = [];
    const onRepair = ({ kind, line }: RdfRepair) => repairs.push(`${kind} ${line}`);
    const { added } = await loadRdf(input, path, { recover: true, onRepair });
    expect([added, repairs]).toEqual([statements, reported]);
    if (reported.length > 0) await expect(loadRdf(input, path)).rejects.toThrow('--recover');
  });
});
