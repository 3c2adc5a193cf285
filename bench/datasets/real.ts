import { createReadStream, createWriteStream, existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../errors.js';
import type { Dataset, Document } from './dataset.js';
import { parseQueryFile } from './query-file.js';

function existing(path: string, advice: string): string {
  if (existsSync(path)) return resolve(path);
  throw new UsageError(`${path} is missing.\n${advice}`);
}

export function inDataFolder(name: string): string {
  const path = join(process.env.XMLTAPE_DATA ?? '../shared', name);
  return existing(path, `Set XMLTAPE_DATA to the folder that holds ${name}.`);
}

async function unpacked(path: string, folder: string): Promise<string> {
  if (!path.endsWith('.gz')) return path;
  const xmlPath = join(folder, basename(path, '.gz'));
  await pipeline(createReadStream(path), createGunzip(), createWriteStream(xmlPath));
  return xmlPath;
}

/** A document and its answer file in the data folder, with the queries of a generated data set. */
export function realDataset(name: string, like: Dataset, file: string, answerFile?: string): Dataset {
  return {
    ...like,
    name,
    async prepare(folder: string): Promise<Document> {
      const answers = answerFile
        ? parseQueryFile(readFileSync(inDataFolder(answerFile), 'utf8')).answers
        : new Map();
      return {
        xmlPath: await unpacked(inDataFolder(file), folder),
        origin: `real file ${basename(file)}`,
        answers,
      };
    },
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
      origin: `real file ${name}`,
      answers,
    }),
  };
}
