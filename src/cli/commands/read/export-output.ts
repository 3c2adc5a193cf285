/** Decides where `export` writes, and in which format. */

import { realpathSync } from 'node:fs';
import { basename, extname, sep } from 'node:path';
import type { ExportFormat, Store } from '../../../index.js';
import { XmlTapeError } from '../../../support/errors.js';
import type { Arguments } from '../../arguments.js';
import { OutputFile } from '../../output-file.js';

type Format = ExportFormat | 'parquet';

const FORMAT_OF_ENDING: ReadonlyMap<string, Format> = new Map([
  ['.csv', 'csv'],
  ['.tsv', 'tsv'],
  ['.tab', 'tsv'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.parquet', 'parquet'],
  ['.pq', 'parquet'],
]);

/** Returns `undefined` if the name promises no format. An ending such as `.xlsx` or `.gz` promises one that we lack. */
function formatOfName({ name, isStream }: OutputFile): Format | undefined {
  const ending = extname(name).toLowerCase();
  const format = FORMAT_OF_ENDING.get(ending);
  if (format || isStream || ending === '' || ending === '.txt') return format;
  const advice = /^\.xls/.test(ending)
    ? 'For Excel, end the name in .csv and add --excel.'
    : 'End the name in .csv, .tsv, .jsonl or .parquet, or choose with --format.';
  throw new XmlTapeError('INVALID_ARGUMENT', `export has no format for the ending of ${name}\n${advice}`);
}

function occupied(problem: string): XmlTapeError {
  return new XmlTapeError('OUTPUT_OCCUPIED', `${problem}\nWrite the table to another path.`);
}

/** Checks all that needs no store, so that a mistake is reported before a large file is indexed. */
export function chooseOutput(args: Arguments): { file: OutputFile; format: Format | undefined } {
  const file = new OutputFile(args.string('output') ?? '-');
  if (file.isSameFile(args.operands[0])) throw occupied(`the output is the input, ${args.operands[0]}`);
  const format = (args.string('format') as Format | undefined) ?? formatOfName(file);
  if (format === 'parquet' && file.isTerminal) {
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      'Parquet is binary, and the output is a terminal\nWrite it to a file with -o table.parquet, or redirect it.',
    );
  }
  return { file, format };
}

/** Refuses a file in the store's folder, or one that the store was built from. */
export function protectStore(file: OutputFile, store: Store, storePath: string): void {
  const path = file.realPath;
  if (path === undefined) return;
  if (path.startsWith(realpathSync.native(storePath) + sep))
    throw occupied(`${file.name} is inside the store ${storePath}`);
  if (!file.isSameFile(path)) return;
  for (const document of store.documents()) {
    if (basename(document) === basename(path) && file.isSameFile(document))
      throw occupied(`${file.name} is a document of the store ${storePath}`);
  }
}
