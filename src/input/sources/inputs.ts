/** This module turns the paths and streams that a caller gives into a list of named documents. */

import fs from 'node:fs';
import path from 'node:path';
import {
  isLockName,
  isScratchName,
  isTapeFileName,
  MANIFEST_NAME,
} from '../../storage/commit/store-files.js';
import { ARCHIVE_NAME, endingPattern } from '../../support/compressions.js';
import { XmlTapeError } from '../../support/errors.js';
import type { Member } from '../archives/member.js';
import { rdfFolderAdvice } from '../unpack/formats.js';
import { FileChoice, type FileKind } from './file-choice.js';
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

/** Says how the members of a tar archive are chosen. It is plain data, because any thread may read the archive. */
export interface TarPlan {
  readonly kind: FileKind;
  readonly include: readonly string[];
}

export interface NamedInput {
  readonly name: string;
  readonly input: Input | Member;
  /** True for a stream or a pipe, which can be read only once. */
  readonly isOnce: boolean;
  /** The number of bytes that reading it takes from the disk, if that is already known. */
  readonly size?: number;
  /** For a file that was found in a folder, what it was taken for. */
  readonly foundBy?: 'ending' | 'glob';
  /** The path of a named pipe that has been opened, and whose bytes are now `input`. */
  readonly pipePath?: string;
  /** This is set for a tar archive whose members are found as it is read. */
  readonly tar?: TarPlan;
}

export function memberOf({ input }: NamedInput): Member | undefined {
  return typeof input !== 'string' && 'archive' in input && !(Symbol.asyncIterator in input)
    ? input
    : undefined;
}

export interface NamingOptions {
  /** The document's name when the input is a stream. */
  name?: string;
  onPassOver?: (report: PassedOver) => void;
}

const STREAM_NAME = 'stdin';
export const XML_FILES: FileKind = {
  exampleGlob: '*.xbrl',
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
 * Lists the documents of the inputs. A folder stands for the chosen files and the archives below it, in order of name, and
 * a file that is given twice is taken once. Other files in the folders go to `onPassOver`, unless they are
 * inputs too.
 */
export function nameInputs(
  inputs: readonly Input[],
  { name = STREAM_NAME, onPassOver = warnOfPassedOver }: NamingOptions,
  choice: FileChoice = new FileChoice(XML_FILES),
): NamedInput[] {
  const byName = new Map<string, NamedInput>();
  const others: OtherEntries = new Map();
  for (const input of inputs) {
    const named =
      typeof input === 'string' ? filesAt(input, choice, others) : [{ name, input, isOnce: true }];
    for (const each of named) if (!byName.has(each.name)) byName.set(each.name, each);
  }
  if (others.size > 0)
    for (const input of inputs) if (typeof input === 'string') others.delete(documentName(input));
  if (others.size > 0) onPassOver(passedOver(others, choice));
  return [...byName.values()];
}

/** Returns the inputs' total size, or undefined if any is a stream, a pipe or an unreadable file. */
export function totalBytes(inputs: readonly NamedInput[]): number | undefined {
  let total = 0;
  for (const { input, isOnce, size } of inputs) {
    const bytes = size ?? (typeof input === 'string' && !isOnce ? statOf(input)?.size : undefined);
    if (bytes === undefined) return undefined;
    total += bytes;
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

function filesAt(location: string, choice: FileChoice, others: OtherEntries): NamedInput[] {
  const stat = statOf(location);
  if (!stat?.isDirectory()) return [fileAt(location, stat)];
  const othersHere: OtherEntries = new Map();
  const files = filesBelow(location, choice, othersHere);
  for (const [name, ending] of othersHere) others.set(name, ending);
  // A glob may match in another input, and one that matches in none is reported later.
  if (files.length > 0 || choice.hasGlobs) return files;
  const { kind } = choice;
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
function filesBelow(folder: string, choice: FileChoice, others: OtherEntries): NamedInput[] {
  const pathPrefix = asPrefix(folder);
  const namePrefix = asPrefix(documentName(folder));
  return visibleEntries(folder).flatMap((entry) => {
    const file = pathPrefix + entry.name;
    if (entry.isDirectory()) return filesBelow(file, choice, others);
    const name = namePrefix + entry.name;
    const target = entry.isSymbolicLink() ? statOf(file) : entry;
    // A broken link is taken, so that its reader reports it.
    const isFile = target?.isFile() ?? true;
    const isChosen = isFile && !isStoreFile(entry.name) && choice.takes(name);
    if (isChosen || (isFile && ARCHIVE_NAME.test(entry.name)))
      return { name, input: file, isOnce: false, foundBy: isChosen && choice.hasGlobs ? 'glob' : 'ending' };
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
