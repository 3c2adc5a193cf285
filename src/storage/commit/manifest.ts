/*
 * The manifest is the one file of a store that is ever replaced. It is UTF-8 text:
 *
 *   xmltape <format version> <checksum>\n
 *   <JSON>
 *
 * The checksum is 8 hex digits: the CRC-32 of the JSON, started from the version. The first line keeps
 * this form in every version, so that any release can tell a newer store from a damaged one.
 */
import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { isRecord } from '../../support/checks.js';
import { systemCode, toXmlTapeError, XmlTapeError } from '../../support/errors.js';
import { isShard, type Shard } from '../../support/shard.js';
import { damaged } from '../pages/damage.js';
import { isPageSize, type TapeFileEntry } from '../pages/page.js';
import { isTapeFileName, MANIFEST_NAME } from './store-files.js';

export const FORMAT_VERSION = 2;

/** A part's entry in the manifest. Its files were written together and never change. */
export interface PartEntry {
  /** The format version of the part's tapes. Format 1 did not write it. */
  format?: number;
  files: TapeFileEntry[];
  /** The ascending numbers of the part's documents that have been removed but are still in its files. */
  removed?: number[];
  /** Neighbouring parts that were written together share this label, and the merge policy takes them as one. */
  cohort?: string;
}

/** The query index as `tune` saved it. It holds for the parts that `generation` names, and no others. */
export interface SavedResults extends PartEntry {
  generation: string;
}

/** The network that `tune` fitted, and the scaling of its inputs. */
export interface SavedModel {
  version: number;
  hidden: number;
  means: number[];
  spreads: number[];
  weights: number[];
}

/** Which share of a list of files a store was built from. */
export interface ShardRecord extends Shard {
  /** A hash of the names and sizes of all the files, in order. */
  inputs: string;
}

/** The kind of data that a store holds. */
export type StoreKind = 'xml' | 'rdf';

export interface Manifest {
  kind: StoreKind;
  pageSize: number;
  /** `false` if new XML parts are to be written uncompressed. */
  compress?: boolean;
  /** `true` if new XML parts are to have a text index. */
  textIndex?: boolean;
  parts: PartEntry[];
  /** The namespaces that the files of an RDF store declared, keyed by prefix. */
  prefixes?: Record<string, string>;
  shard?: ShardRecord;
  results?: SavedResults;
  model?: SavedModel;
}

export function filesOf({ parts, results }: Manifest): TapeFileEntry[] {
  return [...parts, ...(results ? [results] : [])].flatMap((part) => part.files);
}

/** Returns the format version of the store's oldest part. */
export function oldestFormat({ parts }: Manifest): number {
  return Math.min(FORMAT_VERSION, ...parts.map(({ format = 1 }) => format));
}

const HEADER = /^xmltape ([1-9]\d{0,8}) ([0-9a-f]{8})\n/;

export function encodeManifest(manifest: Manifest, version: number = FORMAT_VERSION): Buffer {
  const json = `${JSON.stringify(manifest)}\n`;
  return Buffer.from(`xmltape ${version} ${crc32(json, version).toString(16).padStart(8, '0')}\n${json}`);
}

const MAKING_ADVICE: Readonly<Record<StoreKind, string>> = {
  xml: 'Make one with `xmltape index FILE -o STORE`, or with buildIndex().',
  rdf: 'Make one with `xmltape rdf load FILE -o STORE`, or with loadRdf().',
};

const OTHER_KIND_ADVICE: Readonly<Record<StoreKind, string>> = {
  xml: 'holds XML documents, not RDF\nQuery it with `xmltape query`, or make an RDF store with `xmltape rdf load`.',
  rdf: "holds RDF, not XML documents\nUse the `xmltape rdf` commands, or openRdfStore() from 'xmltape/rdf'.",
};

/** Reads a store's manifest, and throws if the store is not of this kind. */
export function readManifestOf(kind: StoreKind, folder: string): Manifest {
  const manifest = readManifest(folder, kind);
  if (manifest.kind === kind) return manifest;
  throw new XmlTapeError('STORE_KIND', `${folder} ${OTHER_KIND_ADVICE[manifest.kind]}`);
}

/**
 * Calls `open` with the current manifest. It retries if a writer replaced the manifest meanwhile, because
 * that writer may have deleted the files that the old one lists.
 */
export function openLatest<Opened>(
  kind: StoreKind,
  folder: string,
  open: (manifest: Manifest) => Opened,
): Opened {
  for (let manifest = readManifestOf(kind, folder); ; manifest = readManifestOf(kind, folder)) {
    try {
      return open(manifest);
    } catch (error) {
      if (isLatest(folder, manifest)) throw error;
    }
  }
}

export function isLatest(folder: string, manifest: Manifest): boolean {
  return JSON.stringify(readManifest(folder)) === JSON.stringify(manifest);
}

/** Reads the manifest of a store of either kind. `kind` only chooses the advice for a missing store. */
export function readManifest(folder: string, kind: StoreKind = 'xml'): Manifest {
  const file = path.join(folder, MANIFEST_NAME);
  try {
    return decodeManifest(fs.readFileSync(file), file);
  } catch (error) {
    const code = systemCode(error);
    if (code !== 'ENOENT' && code !== 'ENOTDIR') throw toXmlTapeError(error, `read ${file}`);
    throw new XmlTapeError(
      'STORE_NOT_FOUND',
      `${folder} is not a store${code === 'ENOTDIR' ? ': it is not a folder' : fs.existsSync(folder) ? `: it has no ${MANIFEST_NAME}` : ': there is no such folder'}\n` +
        MAKING_ADVICE[kind],
    );
  }
}

function decodeManifest(bytes: Buffer, file: string): Manifest {
  const header = HEADER.exec(bytes.toString('latin1', 0, 32));
  if (!header) throw damaged(file, 'the manifest (page 0) does not start with its header');
  const version = Number(header[1]);
  const json = bytes.subarray(header[0].length);
  if (crc32(json, version) !== Number.parseInt(header[2], 16)) {
    throw damaged(file, 'the manifest (page 0) fails its checksum');
  }
  refuseNewerFormat(version, file);
  const manifest = parseJson(json.toString()) as Partial<Manifest> | undefined;
  // A newer part may be described in a way that this release would take for damage.
  if (Array.isArray(manifest?.parts))
    for (const part of manifest.parts) refuseNewerFormat(part?.format, file);
  if (!isManifest(manifest)) throw damaged(file, 'the manifest (page 0) does not describe a store');
  // Format 1 recorded its default as `false`, so there the value is not a choice to keep.
  if (version === 1) delete manifest.compress;
  return manifest;
}

function refuseNewerFormat(version: unknown, file: string): void {
  if (!isCount(version) || version <= FORMAT_VERSION) return;
  throw new XmlTapeError(
    'STORE_VERSION',
    `${path.dirname(file)} has format version ${version}, and this xmltape reads up to version ${FORMAT_VERSION}\n` +
      'Upgrade xmltape to open it.',
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isManifest(value: unknown): value is Manifest {
  const {
    kind,
    pageSize = 0,
    compress = true,
    textIndex = false,
    parts,
    prefixes = {},
    shard,
    results,
    model,
  } = (value ?? {}) as Partial<Manifest>;
  return (
    (kind === 'xml' || kind === 'rdf') &&
    isPageSize(pageSize) &&
    typeof compress === 'boolean' &&
    typeof textIndex === 'boolean' &&
    Array.isArray(parts) &&
    parts.every((part) => isPart(part, pageSize)) &&
    isRecord(prefixes) &&
    Object.values(prefixes).every((namespace) => typeof namespace === 'string') &&
    (shard === undefined || (isShard(shard) && typeof shard.inputs === 'string')) &&
    (results === undefined || isPart(results, pageSize)) &&
    (model === undefined || isModel(model))
  );
}

function isModel(value: unknown): boolean {
  const { hidden, means, spreads, weights } = (value ?? {}) as Partial<SavedModel>;
  return isCount(hidden) && [means, spreads, weights].every(Array.isArray) && hidden < (weights?.length ?? 0);
}

function isPart(value: unknown, pageSize: number): boolean {
  const { format, files, removed = [] } = (value ?? {}) as Partial<PartEntry>;
  return (
    (format === undefined || (isCount(format) && format > 1)) &&
    Array.isArray(files) &&
    files.every((file) => isFile(file, pageSize)) &&
    Array.isArray(removed) &&
    removed.every(isCount)
  );
}

function isFile(value: unknown, pageSize: number): boolean {
  const { name, pages, salt, tapes } = (value ?? {}) as Partial<TapeFileEntry>;
  if (typeof name !== 'string' || !isTapeFileName(name) || !isCount(pages) || !isCount(salt)) return false;
  if (pages >= 2 ** 31 || typeof tapes !== 'object' || tapes === null) return false;
  return Object.values(tapes).every(
    (tape) =>
      Array.isArray(tape) && tape.length >= 3 && tape.every(isCount) && tape[0] + tape[1] <= pages * pageSize,
  );
}
