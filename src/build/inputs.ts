/** What the caller gave, as a list of named documents. */

import fs from 'node:fs';
import path from 'node:path';
import { XmlTapeError } from '../errors.js';
import { readFileChunks, unreadableFile } from '../source/input.js';
import type { DocumentSource } from '../source/read-document.js';

export type Input = string | AsyncIterable<Uint8Array | string>;

export interface NamedInput {
  readonly name: string;
  readonly input: Input;
  /** Undefined for a stream, a pipe, and a file that cannot be read, which its reader will report. */
  readonly bytes: number | undefined;
  /** A stream or a pipe, which cannot be read again. */
  readonly isOnce: boolean;
}

const STREAM_NAME = 'stdin';
const XML_FILE_NAME = /\.(xml|nxml|osm|rdf|rss|atom|tei|gpx|kml|xhtml|svg)(\.gz)?$/i;

/** The path, relative to the current folder when it lies under it. */
export function documentName(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const isOutside = relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative);
  return isOutside || relative === '' ? path.resolve(file) : relative;
}

/** A folder stands for the XML files below it, in order of name. A file that is named twice is taken once. */
export function nameInputs(inputs: readonly Input[], streamName: string = STREAM_NAME): NamedInput[] {
  const byName = new Map<string, NamedInput>();
  for (const input of inputs) {
    const named =
      typeof input === 'string'
        ? filesAt(input)
        : [{ name: streamName, input, bytes: undefined, isOnce: true }];
    for (const each of named) if (!byName.has(each.name)) byName.set(each.name, each);
  }
  return [...byName.values()];
}

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

function filesAt(location: string): NamedInput[] {
  const stat = statOf(location);
  if (!stat?.isDirectory()) {
    const isOnce = stat?.isFile() === false;
    return [
      { name: documentName(location), input: location, bytes: isOnce ? undefined : stat?.size, isOnce },
    ];
  }
  const files = xmlFilesBelow(location).flatMap(filesAt);
  if (files.length > 0) return files;
  throw new XmlTapeError(
    'INPUT_UNREADABLE',
    `the folder ${location} holds no XML file\nFiles in a folder are taken by their ending, such as .xml or .xml.gz. Name any others one by one.`,
  );
}

/** Hidden names are passed over, and a link to a folder is not followed, since it could lead in a circle. */
function xmlFilesBelow(folder: string): string[] {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw unreadableFile(folder, error);
  }
  return entries
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory()) return xmlFilesBelow(file);
      const isFile = entry.isFile() || (entry.isSymbolicLink() && !statOf(file)?.isDirectory());
      return isFile && XML_FILE_NAME.test(entry.name) ? [file] : [];
    });
}

export function openInput({ name, input }: NamedInput, onRead: (bytes: number) => void): DocumentSource {
  return typeof input === 'string'
    ? { name, path: input, bytes: counted(readFileChunks(input), onRead) }
    : { name, path: undefined, bytes: counted(streamBytes(input), onRead) };
}

async function* counted(
  chunks: AsyncIterable<Uint8Array>,
  onRead: (bytes: number) => void,
): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    onRead(chunk.length);
    yield chunk;
  }
}

async function* streamBytes(stream: AsyncIterable<Uint8Array | string>): AsyncIterable<Uint8Array> {
  // A string may end between the halves of a surrogate pair.
  let held = '';
  try {
    for await (const chunk of stream) {
      if (chunk instanceof Uint8Array) {
        yield chunk;
        continue;
      }
      if (typeof chunk !== 'string') throw new TypeError('it gave something other than bytes or a string');
      const text = held + chunk;
      held = /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(text.slice(0, text.length - held.length));
    }
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new XmlTapeError('INPUT_UNREADABLE', `cannot read the input stream: ${reason}`, { cause: error });
  }
}
