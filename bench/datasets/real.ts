import { spawnSync } from 'node:child_process';
import { closeSync, createReadStream, createWriteStream, existsSync, openSync, readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../errors.js';
import type { Generator } from '../generators/generator.js';
import type { Dataset, Document, Query } from './dataset.js';
import { parseQueryFile, type QueryFile } from './query-file.js';

function existing(path: string, advice: string): string {
  if (existsSync(path)) return resolve(path);
  throw new UsageError(`${path} is missing.\n${advice}`);
}

export function inDataFolder(name: string): string {
  const path = join(process.env.XMLTAPE_DATA ?? '../shared', name);
  return existing(path, `Set XMLTAPE_DATA to the folder that holds ${name}.`);
}

function unpackXz(path: string, xmlPath: string): void {
  const file = openSync(xmlPath, 'w');
  const { error, status, stderr } = spawnSync('xz', ['--decompress', '--stdout', path], {
    stdio: ['ignore', file, 'pipe'],
  });
  closeSync(file);
  if (error) throw new UsageError(`${path} needs the xz program: sudo apt-get install xz-utils`);
  if (status !== 0) throw new UsageError(`${path} could not be unpacked.\n${stderr}`);
}

/** Unpacks a .gz or .xz file into the folder. Any other file is used where it is. */
export async function unpacked(path: string, folder: string): Promise<string> {
  const ending = extname(path);
  const xmlPath = join(folder, basename(path, ending));
  if (ending === '.xz') unpackXz(path, xmlPath);
  else if (ending === '.gz')
    await pipeline(createReadStream(path), createGunzip(), createWriteStream(xmlPath));
  else return path;
  return xmlPath;
}

function readAnswerFile(name: string): QueryFile {
  return parseQueryFile(readFileSync(inDataFolder(name), 'utf8'));
}

/** A document in the data folder, and the file of its answers if it has one. */
interface StoredDocument {
  name: string;
  file: string;
  answerFile?: string;
  origin: string;
}

async function prepareStored(
  { file, answerFile, origin }: StoredDocument,
  folder: string,
): Promise<Document> {
  const answers = answerFile ? readAnswerFile(answerFile).answers : new Map();
  return { xmlPath: await unpacked(inDataFolder(file), folder), origin, answers };
}

/** A document in the data folder that has the shape of a generator's documents. */
export function shapedDataset(stored: StoredDocument, shape: Generator, queries: readonly Query[]): Dataset {
  return {
    name: stored.name,
    family: shape.name,
    shape,
    queries,
    prepare: (folder) => prepareStored(stored, folder),
  };
}

/** A document in the data folder whose queries are those of its answer file, which is read only on demand. */
export function answeredDataset(stored: Required<StoredDocument> & Pick<Dataset, 'prepareTenfold'>): Dataset {
  return {
    name: stored.name,
    family: stored.name,
    get queries(): Query[] {
      return readAnswerFile(stored.answerFile).queries;
    },
    prepare: (folder) => prepareStored(stored, folder),
    prepareTenfold: stored.prepareTenfold,
  };
}

export function ownDataset(file: string, queryFile: string): Dataset {
  const path = existing(file, '--file takes an XML file.');
  const text = readFileSync(existing(queryFile, '--queries takes a tab-separated file.'), 'utf8');
  const { queries, answers } = parseQueryFile(text);
  const name = basename(file);
  return {
    name,
    queries,
    prepare: async (folder) => ({
      xmlPath: await unpacked(path, folder),
      origin: 'given with --file',
      answers,
    }),
  };
}
