import { join } from 'node:path';
import type { Store } from 'xmltape';
import { FULL_BUDGET, SHORT_BUDGET } from '../../budget.js';
import { Fts5Table, sqliteVersion } from '../../engines/fts5.js';
import { withStore } from '../../engines/xmltape/store.js';
import { formatNumber, formatRatio } from '../../report/format.js';
import type { Findings } from '../../report/report.js';
import { ratioAtLeast } from '../../report/target.js';
import { geometricMean } from '../../statistics.js';
import type { Workbench } from '../../workbench.js';
import type { DatasetExperiment } from '../shared/experiment.js';
import { GOALS } from '../shared/goals.js';

const RECORDS = '//_:page';
const LIMIT = 10;

/** Each search means the same to both engines. */
const SEARCHES: readonly (readonly [kind: string, words: string])[] = [
  ['absent word', 'zyzzyva'],
  ['rare word', 'aardvark'],
  ['rare word', 'aristotle'],
  ['two words', 'autism spectrum'],
  ['common word', 'history'],
  ['common word', 'the'],
  ['rare and common', 'the albedo'],
  ['phrase', '"autism spectrum"'],
  ['phrase', '"united states"'],
  ['phrase', '"of the"'],
  ['prefix', 'anarch*'],
  ['prefix', 'co*'],
];

/** The milliseconds of one search, without snippets and with them. */
type Times = [ranked: number, withSnippets: number];

function* recordTexts(store: Store): Generator<string> {
  for (const record of store.query(RECORDS)) yield record.query('.//text() | .//@*').texts().join(' ');
}

function meanMs(work: () => void, budgetMs: number): number {
  const start = performance.now();
  let runs = 0;
  do {
    work();
    runs++;
  } while (performance.now() - start < budgetMs);
  return (performance.now() - start) / runs;
}

function timeSearch(store: Store, words: string, hasSnippets: boolean): number {
  const work = (): unknown[] =>
    store
      .search(words, { in: RECORDS, limit: LIMIT })
      .map((hit) => (hasSnippets ? hit.snippet : hit.node.id));
  meanMs(work, FULL_BUDGET.warmingMs);
  return meanMs(work, SHORT_BUDGET.timingMs);
}

function compare(store: Store, folder: string, version: string | undefined): Findings {
  const table = version ? new Fts5Table(join(folder, 'fts5.db'), recordTexts(store)) : undefined;
  const rows = SEARCHES.map(([kind, words]) => {
    console.error(`Timing the search ${words}`);
    const ours: Times = [timeSearch(store, words, false), timeSearch(store, words, true)];
    const theirs: Times | undefined = table && [
      table.time(words, LIMIT, false),
      table.time(words, LIMIT, true),
    ];
    const matches = store.search(words, { in: RECORDS, limit: 0 }).total;
    return { kind, words, matches, fts5Matches: table?.count(words), ours, theirs };
  });
  const targets = ['without snippets', 'with snippets'].flatMap((form, index) => {
    const ratios = rows.flatMap(({ ours, theirs }) => (theirs ? theirs[index] / ours[index] : []));
    const target = (name: string, ratio: number) =>
      ratioAtLeast(
        `search ${form}, speed against FTS5, ${name}`,
        table && ratio,
        GOALS.fts5OverSearch,
        !!table,
      );
    return [target('geometric mean', geometricMean(ratios)), target('worst', Math.min(...ratios))];
  });
  return {
    tables: [
      [
        [
          'search',
          'kind',
          'matches',
          'in FTS5',
          'ms',
          'FTS5 ms',
          'ratio',
          'with snippets, ms',
          'FTS5 ms',
          'ratio',
        ],
        ...rows.map(({ kind, words, matches, fts5Matches, ours, theirs }) => [
          `\`${words}\``,
          kind,
          String(matches),
          String(fts5Matches ?? '-'),
          ...ours.flatMap((ms, index) => [
            formatNumber(ms),
            theirs ? formatNumber(theirs[index]) : '-',
            formatRatio(theirs && theirs[index] / ms),
          ]),
        ]),
      ],
    ],
    notes: [
      `The best ${LIMIT} of ${RECORDS} by BM25, warm. FTS5 has a row for each page, with its text and attribute values.`,
      'Each engine is timed inside its own process, and neither keeps results. They split a few words differently.',
      'xmltape keeps the ranges of the pages between searches, and how many pages hold each common word.',
      ...(table ? [] : ['sqlite3 is not installed (Debian: sqlite3).']),
    ],
    targets,
    data: { rows },
    failures: [],
    versions: version ? { sqlite3: version } : {},
  };
}

export const search: DatasetExperiment = {
  name: 'search',
  title: "Ranked search with the text index, against SQLite's FTS5",
  async run(workbench: Workbench): Promise<Findings | undefined> {
    if (workbench.dataset.family !== 'wikipedia') return undefined;
    const built = await workbench.store({ textIndex: true });
    return withStore(built, (store) => compare(store, workbench.folder, sqliteVersion()));
  },
};
