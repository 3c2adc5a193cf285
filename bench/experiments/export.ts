/** Times `xmltape export` as a whole command: against xmlstarlet, from a store and from the file, and with a look-up. */

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Command, type Completed, medianOf, nodeCommand, runCommand } from '../command.js';
import { buildStore } from '../engines/xmltape/store.js';
import { projectPath } from '../project.js';
import { formatMegabytes, formatNumber, formatRatio } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtLeast, ratioAtMost } from '../report/target.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';
import { GOALS } from './shared/goals.js';

const ROUNDS = 5;
const LOOKUP_ROWS = 100_000;
const REPORT_CONTEXTS = 10_000;

interface Export {
  records: string;
  fields: string[];
}

/** An export of references, and the field that follows them. */
interface Lookup extends Export {
  lookup: string;
}

interface Case extends Export {
  format: 'csv' | 'tsv';
  /** How many times faster than xmlstarlet the export from a store should be. */
  goal: number;
  join: Lookup;
}

/** No value here needs quotes or escapes, so xmlstarlet can write the same text. */
const CASES: Readonly<Record<string, Case>> = {
  osm: {
    records: '/osm/node',
    fields: ['@id', '@lat', '@lon'],
    format: 'csv',
    goal: GOALS.xmlstarletOverOsmExport,
    join: {
      records: '/osm/way/nd',
      fields: ['../@id', '@ref'],
      lookup: '/osm/node[@id = current()/@ref]/@lat',
    },
  },
  xmark: {
    records: '/site/people/person',
    fields: ['@id', 'name', 'emailaddress', 'address/country', 'profile/@income'],
    format: 'tsv',
    goal: GOALS.xmlstarletOverExport,
    join: {
      records: '//bidder',
      fields: ['date', 'increase'],
      lookup: '/site/people/person[@id = current()/personref/@person]/name',
    },
  },
};

const REPORT_LOOKUP: Lookup = {
  records: '//Assets',
  fields: ['.', '@contextRef'],
  lookup: '//context[@id = current()/@contextRef]/period/instant',
};

interface Timing {
  ms: number;
  peakMemoryBytes: number | undefined;
}

function exportCommand(source: string, { records, fields }: Export, ...flags: string[]): Command {
  const fieldFlags = fields.flatMap((field) => ['--field', field]);
  return nodeCommand(projectPath('dist/cli/main.js'), 'export', source, records, ...fieldFlags, ...flags);
}

function xmlstarletCommand(xmlPath: string, { records, fields, format }: Case): Command {
  const delimiter = format === 'csv' ? ',' : '\t';
  const cells = fields.flatMap((field, index) => [...(index > 0 ? ['-o', delimiter] : []), '-v', field]);
  return { program: 'xmlstarlet', args: ['sel', '-T', '-t', '-m', records, ...cells, '-n', xmlPath] };
}

function linesOf({ program, args }: Command): string[] {
  const text = execFileSync(program, args, { encoding: 'utf8', maxBuffer: Number.POSITIVE_INFINITY });
  return text.split(/\r?\n/).slice(0, -1);
}

/** Each command is made anew for each round. */
async function timeInTurn(commands: readonly (() => Command)[]): Promise<Timing[]> {
  const runs = commands.map((): Completed[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, command] of commands.entries()) runs[index].push(await runCommand(command()));
  }
  return runs.map((each) => ({
    ms: medianOf(each, 'ms') as number,
    peakMemoryBytes: medianOf(each, 'peakMemoryBytes'),
  }));
}

/** Builds a store of a financial report in the manner of XBRL, whose facts refer to contexts in no order. */
async function buildReport(folder: string): Promise<string> {
  const contexts = Array.from({ length: REPORT_CONTEXTS }, (_, n) => {
    const day = new Date(Date.UTC(2000, 0, 1 + n)).toISOString().slice(0, 10);
    return `<context id="c${n}"><period><instant>${day}</instant></period></context>\n`;
  });
  const facts = Array.from(
    { length: LOOKUP_ROWS },
    (_, n) => `<Assets contextRef="c${(n * 7919) % REPORT_CONTEXTS}">${(n * 104_729) % 1_000_003}</Assets>\n`,
  );
  const xmlPath = join(folder, 'report.xml');
  writeFileSync(xmlPath, `<xbrl>\n${contexts.join('')}${facts.join('')}</xbrl>\n`);
  return (await buildStore(xmlPath, join(folder, 'report'))).path;
}

async function timeLookup(name: string, storePath: string, { records, fields, lookup }: Lookup) {
  const limit = ['--limit', String(LOOKUP_ROWS)];
  const plain = exportCommand(storePath, { records, fields }, ...limit);
  const joined = exportCommand(storePath, { records, fields: [...fields, `found=${lookup}`] }, ...limit);
  const lines = linesOf(joined).slice(1);
  const [without, withLookup] = await timeInTurn([() => plain, () => joined]);
  const found = lines.filter((line) => !line.endsWith(',')).length;
  return { name, rows: lines.length, found, without, withLookup, ratio: withLookup.ms / without.ms };
}

export const tableExport: DatasetExperiment = {
  name: 'export',
  title: 'Exporting fields, as a whole command',
  async run(workbench: Workbench): Promise<Findings | undefined> {
    const { dataset, folder, document } = workbench;
    const table = CASES[dataset.name === 'osm' ? 'osm' : (dataset.shape?.name ?? '')];
    if (!table) return undefined;
    const version = spawnSync('xmlstarlet', ['--version'], { encoding: 'utf8' }).stdout?.split('\n')[0];
    const storePath = (await workbench.store()).path;
    const fromStore = (): Command => exportCommand(storePath, table, '--format', table.format);
    // The store of a file goes under the current folder, so a new folder makes the command index the file again.
    const fromFile = (): Command => ({
      ...exportCommand(resolve(document.xmlPath), table, '--format', table.format),
      cwd: mkdtempSync(join(folder, 'first-use-')),
    });
    const peer = (): Command => xmlstarletCommand(document.xmlPath, table);

    console.error('Timing exports');
    const lines = linesOf(fromStore()).slice(1);
    const isWrong = Boolean(version) && lines.join('\n') !== linesOf(peer()).join('\n');
    const timings = await timeInTurn([fromStore, fromFile, ...(version ? [peer] : [])]);
    const [stored, raw, theirs] = timings;
    const lead = (ours: Timing): number | undefined => (theirs && !isWrong ? theirs.ms / ours.ms : undefined);
    const isJudged = theirs !== undefined && isFullSize(workbench.bytes);
    const lookups = [
      await timeLookup(`${REPORT_CONTEXTS} contexts of a report`, await buildReport(folder), REPORT_LOOKUP),
      await timeLookup(`${table.records} of ${dataset.name}`, storePath, table.join),
    ];
    return {
      tables: [
        [
          ['command', 'ms', 'peak memory', 'time/xmltape'],
          ...timings.map(({ ms, peakMemoryBytes }, index) => [
            ['xmltape export, from a store', 'xmltape export, from the file', 'xmlstarlet sel'][index],
            formatNumber(ms),
            formatMegabytes(peakMemoryBytes),
            formatRatio(ms / stored.ms),
          ]),
        ],
        [
          ['look-up in', 'rows', 'found', 'ms without', 'ms with', 'with/without'],
          ...lookups.map(({ name, rows, found, without, withLookup, ratio }) => [
            name,
            String(rows),
            String(found),
            formatNumber(without.ms),
            formatNumber(withLookup.ms),
            formatRatio(ratio),
          ]),
        ],
      ],
      notes: [
        `${lines.length} rows of ${table.fields.join(', ')}. The export from the file includes indexing it.`,
        ...(version ? [] : ['xmlstarlet is not installed (Debian: xmlstarlet).']),
      ],
      targets: [
        ratioAtLeast('export from a store, speed against xmlstarlet sel', lead(stored), table.goal, isJudged),
        ratioAtLeast(
          'export from the file, speed against xmlstarlet sel',
          lead(raw),
          GOALS.xmlstarletOverFirstExport,
          isJudged && table === CASES.osm,
        ),
        ...lookups.map(({ name, rows, ratio }) =>
          ratioAtMost(
            `export with a look-up in ${name}, time against none`,
            ratio,
            GOALS.lookupOverPlain,
            rows === LOOKUP_ROWS,
          ),
        ),
      ],
      data: { rows: lines.length, xmltape: stored, fromFile: raw, xmlstarlet: theirs, lookups },
      failures: isWrong ? ["export: the rows differ from xmlstarlet's."] : [],
      versions: version ? { xmlstarlet: version } : {},
    };
  },
};
