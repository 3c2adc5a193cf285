/** What the caller gave, as a list of named documents. */

import fs from 'node:fs';
import path from 'node:path';
import { XmlTapeError } from '../errors.js';
import { unreadableFile } from './input.js';

export type Input = string | AsyncIterable<Uint8Array | string>;

export interface NamedInput {
  readonly name: string;
  readonly input: Input;
  /** A stream or a pipe, which cannot be read again. */
  readonly isOnce: boolean;
}

/** Which files a folder stands for. */
export interface FileKind {
  readonly noun: string;
  readonly fileName: RegExp;
  readonly someEndings: string;
}

export const STREAM_NAME = 'stdin';
const XML_FILES: FileKind = {
  noun: 'XML',
  fileName: /\.(xml|nxml|osm|rdf|rss|atom|tei|gpx|kml|xhtml|svg)(\.gz)?$/i,
  someEndings: '.xml or .xml.gz',
};

/** The path, relative to the current folder when it lies under it. */
export function documentName(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const isOutside = relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative);
  return isOutside ? path.resolve(file) : relative;
}

/** A folder stands for the files of a kind below it, in order of name. A file that is named twice is taken once. */
export function nameInputs(
  inputs: readonly Input[],
  streamName: string = STREAM_NAME,
  kind: FileKind = XML_FILES,
): NamedInput[] {
  const byName = new Map<string, NamedInput>();
  for (const input of inputs) {
    const named =
      typeof input === 'string' ? filesAt(input, kind) : [{ name: streamName, input, isOnce: true }];
    for (const each of named) if (!byName.has(each.name)) byName.set(each.name, each);
  }
  return [...byName.values()];
}

/** Undefined if one is a stream, a pipe, or a file that cannot be read, which its reader will report. */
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

function filesAt(location: string, kind: FileKind): NamedInput[] {
  const stat = statOf(location);
  if (!stat?.isDirectory()) return [fileAt(location, stat)];
  const files = filesBelow(location, kind);
  if (files.length > 0) return files;
  throw new XmlTapeError(
    'INPUT_UNREADABLE',
    `the folder ${location} holds no ${kind.noun} file\nFiles in a folder are taken by their ending, such as ${kind.someEndings}. Name any others one by one.`,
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

function asPrefix(folder: string): string {
  return folder === '' || folder.endsWith(path.sep) ? folder : folder + path.sep;
}

/** A link to a folder is not followed, since it could lead in a circle. */
function filesBelow(folder: string, kind: FileKind): NamedInput[] {
  const pathPrefix = asPrefix(folder);
  const namePrefix = asPrefix(documentName(folder));
  return visibleEntries(folder).flatMap((entry) => {
    const file = pathPrefix + entry.name;
    if (entry.isDirectory()) return filesBelow(file, kind);
    if (!kind.fileName.test(entry.name)) return [];
    if (entry.isFile()) return { name: namePrefix + entry.name, input: file, isOnce: false };
    if (!entry.isSymbolicLink()) return [];
    const stat = statOf(file);
    return stat?.isFile() === false ? [] : fileAt(file, stat);
  });
}
