/** Joins stores into a new one. Parts are self-contained, so the new manifest lists the same tapes. */

import fs from 'node:fs';
import path from 'node:path';
import { adoptPart } from '../storage/commit/adopt-part.js';
import {
  type Manifest,
  openLatest,
  type PartEntry,
  readManifest,
  type ShardRecord,
} from '../storage/commit/manifest.js';
import { PartFiles } from '../storage/commit/part-files.js';
import { changeStore } from '../storage/commit/transaction.js';
import { PageBuffer } from '../storage/pages/page-buffer.js';
import { Checkpoints } from '../storage/spill/checkpoints.js';
import { toXmlTapeError, XmlTapeError } from '../support/errors.js';
import { formatCount } from '../support/format.js';
import { Documents } from '../tapes/document.js';
import { POSTINGS } from '../tapes/text/layout.js';
import { withTextIndex } from './text/write-text-index.js';

/** Only the documents' names are read through a source's buffer, and they are read in order. */
const BUFFER_PAGES = 16;
const MOST_SHARDS_NAMED = 8;

/** One version of a store. Its files are open, so a later change to the store does not affect the merge. */
interface Source {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly parts: readonly PartFiles[];
}

/** Makes the documents of the stores at `folders` the whole content of the store at `output`. */
export async function joinStores(
  folders: readonly string[],
  output: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const checkpoints = new Checkpoints(signal);
  const given: Source[] = [];
  try {
    for (const folder of folders) given.push(openSource(folder));
    checkOutput(given, output);
    const sources = withShardsInOrder(given);
    const pageSize = commonPageSize(sources);
    await checkNames(sources, checkpoints);
    const compress = sources.some(({ manifest }) => manifest.compress !== false);
    // If any source has a text index, the parts that lack one get it here.
    const textIndex = sources.some(({ manifest }) => manifest.textIndex) || undefined;
    await changeStore(output, async (transaction) => {
      const parts: PartEntry[] = [];
      for (const source of sources) {
        // Shards were built side by side, so their parts are one cohort, which the next change leaves alone.
        const cohort = source.manifest.shard?.inputs.slice(0, 8);
        for (const part of source.parts) {
          let entry = await adoptPart(part, transaction, checkpoints);
          if (textIndex && !part.has(POSTINGS))
            entry = await withTextIndex(entry, transaction, { pageSize, compress }, checkpoints);
          parts.push(cohort ? { ...entry, cohort } : entry);
        }
      }
      await checkpoints.pause();
      return { kind: 'xml', pageSize, compress, textIndex, parts };
    });
  } catch (error) {
    throw toXmlTapeError(error, `merge into ${output}`);
  } finally {
    for (const { parts } of given) for (const part of parts) part.close();
  }
}

function refusal(problem: string, advice: string): XmlTapeError {
  return new XmlTapeError('INVALID_ARGUMENT', `${problem}\nNothing was changed. ${advice}`);
}

function openSource(folder: string): Source {
  if (readManifest(folder).kind === 'rdf') {
    throw new XmlTapeError(
      'STORE_KIND',
      `${folder} holds RDF, and only XML stores can be merged\n` +
        'Nothing was changed. To join RDF stores, print one with `xmltape rdf dump`, and give that to `xmltape rdf add`.',
    );
  }
  return openLatest('xml', folder, (manifest) => {
    const buffer = new PageBuffer(manifest.pageSize, BUFFER_PAGES);
    const parts: PartFiles[] = [];
    try {
      for (const entry of manifest.parts) parts.push(new PartFiles(folder, entry, buffer));
    } catch (error) {
      for (const part of parts) part.close();
      throw error;
    }
    return { folder, manifest, parts };
  });
}

/** Returns a value that is the same for every path to a folder. */
function identityOf(folder: string): string {
  const { dev, ino } = fs.statSync(folder, { bigint: true });
  // Some file systems number no files.
  return ino === 0n ? fs.realpathSync(folder) : `${dev} ${ino}`;
}

/** Refuses to replace a source, or to put a folder into one, after which no writer would accept it. */
function checkOutput(sources: readonly Source[], output: string): void {
  const target = path.resolve(output);
  let existing = target;
  while (!fs.existsSync(existing) && existing !== path.dirname(existing)) existing = path.dirname(existing);
  const identity = identityOf(existing);
  const source = sources.find(({ folder }) => identityOf(folder) === identity);
  if (!source) return;
  throw refusal(
    `the output ${output} is ${existing === target ? '' : 'inside '}${source.folder}, which is one of the stores to merge`,
    'A merge leaves its sources as they are, so choose another folder.',
  );
}

/**
 * Checks that the shards among the sources are one whole set, and sorts them by number, because a shell lists
 * 10 before 2. The other stores keep their places.
 */
function withShardsInOrder(sources: readonly Source[]): readonly Source[] {
  const shards = sources.filter(({ manifest }) => manifest.shard);
  if (shards.length === 0) return sources;
  const recordOf = ({ manifest }: Source): ShardRecord => manifest.shard as ShardRecord;
  const { count, inputs } = recordOf(shards[0]);
  const byIndex = new Map<number, Source>();
  for (const source of shards) {
    const shard = recordOf(source);
    if (shard.count !== count) {
      throw refusal(
        `${shards[0].folder} is one of ${count} shards, but ${source.folder} is one of ${shard.count}`,
        'Build every shard with the same N in --shard I/N.',
      );
    }
    if (shard.inputs !== inputs) {
      throw refusal(
        `${shards[0].folder} and ${source.folder} are shards of different inputs`,
        'Every shard must see files of the same names and sizes, in the same order, from the same current folder.',
      );
    }
    const twin = byIndex.get(shard.index);
    if (twin) {
      throw refusal(
        `shard ${shard.index}/${count} is repeated: it is both ${twin.folder} and ${source.folder}`,
        'Give each shard once.',
      );
    }
    byIndex.set(shard.index, source);
  }
  if (byIndex.size < count) throw missingShards(byIndex, count);
  let next = 1;
  return sources.map((source) => (source.manifest.shard ? (byIndex.get(next++) as Source) : source));
}

function missingShards(present: ReadonlyMap<number, Source>, count: number): XmlTapeError {
  const named: string[] = [];
  for (let index = 1; index <= count && named.length < MOST_SHARDS_NAMED; index++)
    if (!present.has(index)) named.push(`${index}/${count}`);
  const missing = count - present.size;
  const list =
    named.join(', ') + (missing > named.length ? ` and ${formatCount(missing - named.length)} more` : '');
  return refusal(
    missing === 1 ? `shard ${list} is missing` : `shards ${list} are missing`,
    'Give every shard, even an empty one. `xmltape info` shows which shard a store is.',
  );
}

/** A store with no parts has no pages, so its page size does not matter. */
function commonPageSize(sources: readonly Source[]): number {
  const filled = sources.filter(({ parts }) => parts.length > 0);
  const { folder, manifest } = filled[0] ?? sources[0];
  const other = filled.find((source) => source.manifest.pageSize !== manifest.pageSize);
  if (!other) return manifest.pageSize;
  throw refusal(
    `${folder} has pages of ${manifest.pageSize} bytes, but ${other.folder} has pages of ${other.manifest.pageSize}`,
    `A store has one page size, so index the files of ${other.folder} again with --page-size ${manifest.pageSize}.`,
  );
}

/** Refuses a name that a live document has in two of the sources. */
async function checkNames(sources: readonly Source[], checkpoints: Checkpoints): Promise<void> {
  const owners = new Map<string, Source>();
  for (const source of sources) {
    for (const part of source.parts) {
      const { names } = new Documents(part);
      const removed = new Set(part.entry.removed);
      for (let document = 0; document < names.length; document++) {
        if (removed.has(document)) continue;
        const name = names.get(document);
        const owner = owners.get(name) ?? source;
        if (owner !== source) {
          throw refusal(
            `the document name ${name} is repeated: both ${owner.folder} and ${source.folder} have it`,
            'Give each store once, and take the document out of one with `xmltape remove`, or index it under another name.',
          );
        }
        owners.set(name, source);
        if (checkpoints.isDue()) await checkpoints.pause();
      }
    }
  }
}
