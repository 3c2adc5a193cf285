/** This module turns the paths and streams that a caller gives into a list of named documents. */

import fs from 'node:fs';
import path from 'node:path';
import {
  isLockName,
  isScratchName,
  isTapeFileName,
  MANIFEST_NAME,
} from '../../storage/commit/store-files.js';
import { endingPattern } from '../../support/compressions.js';
import { XmlTapeError } from '../../support/errors.js';
import { rdfFolderAdvice } from '../unpack/formats.js';
import {
  describeEntries,
  endingOf,
  type OtherEntries,
  type PassedOver,
  passedOver,
  warnOfPassedOver,
} from './passed-over.js';
import { unreadableFile } from './read-file.js';

export type Input = string | AsyncIterable<Uint8Array | string>;

export interface NamedInput {
  readonly name: string;
  readonly input: Input;
  /** True for a stream or a pipe, which can be read only once. */
  readonly isOnce: boolean;
}

/** Describes which files are taken from an input folder. */
export interface FileKind {
  readonly noun: string;
  readonly fileName: RegExp;
  readonly someEndings: string;
}

export interface NamingOptions {
  /** The document's name when the input is a stream. */
  name?: string;
  onPassOver?: (report: PassedOver) => void;
}

const STREAM_NAME = 'stdin';
const XML_FILES: FileKind = {
  noun: 'XML',
  fileName: endingPattern(/\.(xml|nxml|osm|rdf|rss|atom|tei|gpx|kml|xhtml|svg)/),
  someEndings: '.xml or .xml.gz',
};

/**
 * Returns a file's document name: its relative path if it is under the current folder, else its absolute
 * path.
 */
export function documentName(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const isOutside = relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative);
  return isOutside ? path.resolve(file) : relative;
}

/**
 * Lists the documents of the inputs. A folder stands for all files of `kind` below it, in order of name, and
 * a file that is given twice is taken once. Other files in the folders go to `onPassOver`, unless they are
 * inputs too.
 */
export function nameInputs(
  inputs: readonly Input[],
  { name = STREAM_NAME, onPassOver = warnOfPassedOver }: NamingOptions,
  kind: FileKind = XML_FILES,
): NamedInput[] {
  const byName = new Map<string, NamedInput>();
  const others: OtherEntries = new Map();
  for (const input of inputs) {
    const named = typeof input === 'string' ? filesAt(input, kind, others) : [{ name, input, isOnce: true }];
    for (const each of named) if (!byName.has(each.name)) byName.set(each.name, each);
  }
  if (others.size > 0)
    for (const input of inputs) if (typeof input === 'string') others.delete(documentName(input));
  if (others.size > 0) onPassOver(passedOver(others, kind.someEndings));
  return [...byName.values()];
}

/** Returns the inputs' total size, or undefined if any is a stream, a pipe or an unreadable file. */
export function totalBytes(inputs: readonly NamedInput[]): number | undefined {
  let total = 0;
  for (const { input, isOnce } of inputs) {
    const stat = typeof input === 'string' && !isOnce ? statOf(input) : undefined;
    if (stat === undefined) return undefined;
    total += stat.size;
  }
  return total;
}

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

function fileAt(location: string, stat: fs.Stats | undefined): NamedInput {
  return { name: documentName(location), input: location, isOnce: stat?.isFile() === false };
}

function filesAt(location: string, kind: FileKind, others: OtherEntries): NamedInput[] {
  const stat = statOf(location);
  if (!stat?.isDirectory()) return [fileAt(location, stat)];
  const othersHere: OtherEntries = new Map();
  const files = filesBelow(location, kind, othersHere);
  for (const [name, ending] of othersHere) others.set(name, ending);
  if (files.length > 0) return files;
  const found = othersHere.size > 0 ? `, only ${describeEntries(othersHere)}` : '';
  const advice = rdfFolderAdvice(location, [...othersHere.values()]);
  throw new XmlTapeError(
    'INPUT_UNREADABLE',
    `the folder ${location} holds no ${kind.noun} file${found}\nFiles in a folder are taken by their ending, such as ${kind.someEndings}. Name any others one by one.${advice}`,
  );
}

function visibleEntries(folder: string): fs.Dirent[] {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return entries.filter(({ name }) => !name.startsWith('.')).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    throw unreadableFile(folder, error);
  }
}

/** A store may lie inside the folder that it indexes, and its files are not the user's. */
function isStoreFile(name: string): boolean {
  return name === MANIFEST_NAME || isTapeFileName(name) || isScratchName(name) || isLockName(name);
}

function asPrefix(folder: string): string {
  return folder === '' || folder.endsWith(path.sep) ? folder : folder + path.sep;
}

/** Lists a folder's files recursively. A link to a folder is not followed, since it could form a cycle. */
function filesBelow(folder: string, kind: FileKind, others: OtherEntries): NamedInput[] {
  const pathPrefix = asPrefix(folder);
  const namePrefix = asPrefix(documentName(folder));
  return visibleEntries(folder).flatMap((entry) => {
    const file = pathPrefix + entry.name;
    if (entry.isDirectory()) return filesBelow(file, kind, others);
    const name = namePrefix + entry.name;
    const target = entry.isSymbolicLink() ? statOf(file) : entry;
    // A broken link is taken, so that its reader reports it.
    const isFile = target?.isFile() ?? true;
    if (isFile && kind.fileName.test(entry.name)) return { name, input: file, isOnce: false };
    if (!isFile) others.set(name, target?.isDirectory() ? 'link to a folder' : 'not a regular file');
    else if (!isStoreFile(entry.name)) others.set(name, endingOf(entry.name));
    return [];
  });
}

export interface BuildProgress {
  /** The input is read first, and then the index is written. */
  phase: 'reading' | 'indexing';
  /** Input bytes read so far, before decompression. */
  bytesRead: number;
  /** The total size of the input, or undefined if it is unknown, as for a stream. */
  totalBytes: number | undefined;
}
