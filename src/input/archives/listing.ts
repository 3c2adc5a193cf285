/**
 * Lists the documents of a change's inputs, with archives opened. The members of a zip file or an uncompressed tar
 * file are listed at once, so threads and shards share them as they do files. Any other tar archive stays one
 * input, whose members are found as it is read.
 */

import { closeSync, fstatSync, openSync } from 'node:fs';
import { XmlTapeError } from '../../support/errors.js';
import type { Shard } from '../../support/shard.js';
import { throwIfAborted } from '../byte-stream.js';
import { FileChoice, type FileKind } from '../sources/file-choice.js';
import { type Input, type NamedInput, type NamingOptions, nameInputs, XML_FILES } from '../sources/inputs.js';
import {
  describeEntries,
  NESTED_ARCHIVE,
  type OtherEntries,
  warnOfPassedOver,
} from '../sources/passed-over.js';
import { readFilePieces } from '../sources/read-file.js';
import { compressionOf } from '../unpack/decompress.js';
import { isCompressedTar, isZip, opensAsXml, peekAtStream } from './detect.js';
import { type Contents, type Entry, EntryNamer, plainPath } from './entries.js';
import { FileWindow } from './file-window.js';
import { type Archive, readAt, STORED, type StoredRange } from './member.js';
import { isTar, TAR_BLOCK_BYTES, tarEntries } from './tar.js';
import { endsAsZip, ZipFile } from './zip.js';

export interface ListingOptions extends NamingOptions {
  /** Globs that choose the files of folders and archives, in place of their endings. */
  include?: readonly string[];
  signal?: AbortSignal;
  shard?: Shard;
}

type StoredEntry = Entry & { readonly range: StoredRange };

/** Looking for a tar header in files with these endings would decode the first block of each one twice. */
const COSTLY_TO_PEEK = /(?<!\.tar)\.(?:bz2|xz|zst)$/i;

async function storedTarEntries(file: FileWindow, name: string): Promise<StoredEntry[]> {
  const entries: StoredEntry[] = [];
  for await (const { path, otherKind, start, bytes } of tarEntries(file, name))
    entries.push({
      path,
      otherKind,
      range: { file: file.path, start, storedBytes: bytes, bytes, method: STORED },
    });
  return entries;
}

export class Listing {
  readonly inputs: NamedInput[] = [];
  /** The names of the inputs that are archives. */
  readonly archives: Set<string> = new Set();
  /** The names of the archives whose members are chosen by `include`. */
  readonly filteredArchives: Set<string> = new Set();
  private readonly options: ListingOptions;
  private readonly choice: FileChoice;
  /** The tar archives whose contents are not yet known, by name. */
  private readonly unread: Map<string, NamedInput> = new Map();
  private readonly others: OtherEntries = new Map();
  private documentCount = 0;
  private hasStream = false;

  private constructor(options: ListingOptions, kind: FileKind) {
    this.options = options;
    this.choice = new FileChoice(kind, options.include);
  }

  static async of(
    inputs: readonly Input[],
    options: ListingOptions,
    kind: FileKind = XML_FILES,
  ): Promise<Listing> {
    const listing = new Listing(options, kind);
    for (const input of nameInputs(inputs, options, listing.choice))
      await (input.isOnce ? listing.addStream(input) : listing.addFile(input));
    if (listing.unread.size === 0) listing.finish();
    return listing;
  }

  /** Takes note of what a tar archive held, once it has been read. It throws if no document was found, or a glob is unused. */
  readonly onContents = (name: string, contents: Contents): void => {
    this.addContents(this.unread.get(name) as NamedInput, contents);
    this.unread.delete(name);
    if (this.unread.size === 0) this.finish();
  };

  /** Reports the members that were passed over. A shard calls it last, because it reads only some archives. */
  reportOthers(): void {
    const { others, options } = this;
    if (others.size === 0) return;
    const paths = [...others.keys()];
    const message = `passed over ${describeEntries(others)} in archives, such as ${paths[0]}\n${this.advice(others)}`;
    others.clear();
    (options.onPassOver ?? warnOfPassedOver)({ paths, message });
  }

  private finish(): void {
    const { choice, others } = this;
    const unused = choice.globs.find((glob) => !choice.usedGlobs.has(glob));
    if (unused !== undefined) {
      const found = others.size > 0 ? `\nThe archives also hold ${describeEntries(others)}.` : '';
      throw new XmlTapeError(
        'INPUT_UNREADABLE',
        `--include '${unused}' matches no file in a folder or an archive of the input${found}\n` +
          "A glob matches the end of a path, as '*.xbrl' and 'data/**/*.xml' do. Put it in quotes.",
      );
    }
    if (this.documentCount === 0 && this.archives.size > 0)
      throw this.emptyArchive([...this.archives].join(', '), others);
    this.reportOthers();
  }

  private advice(others: OtherEntries): string {
    const nested = [...others].find(([, reason]) => reason === NESTED_ARCHIVE)?.[0];
    if (nested === undefined) return this.choice.rule;
    return `${this.choice.rule}\nAn archive inside another, such as ${nested}, is not opened. Unpack the outer one, and give its folder as the input.`;
  }

  private emptyArchive(name: string, others: OtherEntries): XmlTapeError {
    const found =
      others.size > 0 ? `, only ${describeEntries(others)}\n${this.advice(others)}` : ': it is empty';
    const isRdf =
      this.choice.kind === XML_FILES &&
      [...others.values()].some((end) => /^\.(?:ttl|nt|nq|owl)\b/.test(end));
    const rdfAdvice = isRdf ? '\nIt holds RDF. Load it with xmltape rdf load.' : '';
    return new XmlTapeError(
      'INPUT_UNREADABLE',
      `the archive ${name} holds no ${this.choice.kind.noun} file${found}${rdfAdvice}`,
    );
  }

  private addContents({ name, foundBy }: NamedInput, { documentCount, others, usedGlobs }: Contents): void {
    // A folder may hold archives of other things, as it may hold other files.
    if (documentCount === 0 && foundBy === undefined && !this.choice.hasGlobs)
      throw this.emptyArchive(name, others);
    this.documentCount += documentCount;
    for (const [other, reason] of others) this.others.set(other, reason);
    for (const glob of usedGlobs) this.choice.usedGlobs.add(glob);
  }

  private addDocument(input: NamedInput): void {
    this.inputs.push(input);
    this.documentCount++;
  }

  /** A glob that chose the archive itself says nothing about its members. */
  private globsFor({ foundBy }: NamedInput): readonly string[] {
    return foundBy === 'glob' ? [] : this.choice.globs;
  }

  private addArchive(input: NamedInput): void {
    this.archives.add(input.name);
    if (this.globsFor(input).length > 0) this.filteredArchives.add(input.name);
  }

  private addUnreadTar(input: NamedInput): void {
    this.inputs.push({ ...input, tar: { kind: this.choice.kind, include: this.globsFor(input) } });
    this.addArchive(input);
    this.unread.set(input.name, input);
  }

  private async addStream(named: NamedInput): Promise<void> {
    // One writer may fill several pipes in turn, so waiting for a later pipe now could wait for ever.
    // A shard refuses every stream, and must not wait for one first.
    if (this.hasStream || this.options.shard) return this.addDocument(named);
    this.hasStream = true;
    const { input } = named;
    const stream = typeof input === 'string' ? readFilePieces(input) : (input as Exclude<Input, string>);
    const { isTar, whole } = await peekAtStream(stream, this.options.signal);
    const peeked = { ...named, input: whole, pipePath: typeof input === 'string' ? input : undefined };
    if (isTar) this.addUnreadTar(peeked);
    else this.addDocument(peeked);
  }

  private async addFile(named: NamedInput): Promise<void> {
    const path = named.input as string;
    throwIfAborted(this.options.signal, named.name);
    let file: number | undefined;
    let head: Buffer;
    let size: number;
    try {
      file = openSync(path, 'r');
      size = fstatSync(file).size;
      head = readAt(file, 0, TAR_BLOCK_BYTES);
    } catch {
      if (file !== undefined) closeSync(file);
      // The file's reader reports the error.
      return this.addDocument(named);
    }
    try {
      const input = { ...named, size };
      const window = new FileWindow(file, path, size);
      const isTakenOnTrust = named.foundBy === 'ending' && COSTLY_TO_PEEK.test(path);
      if (isTar(head) && !isZip(head)) this.addMembers(input, await storedTarEntries(window, input.name));
      else if (isZip(head)) this.addMembers(input, await new ZipFile(window, input.name).entries());
      else if (opensAsXml(head) || isTakenOnTrust) this.addDocument(input);
      else if (compressionOf(head) === undefined && endsAsZip(window))
        this.addMembers(input, await new ZipFile(window, input.name).entries());
      else if (await isCompressedTar(window, this.options.signal)) this.addUnreadTar(input);
      else this.addDocument(input);
    } finally {
      closeSync(file);
    }
  }

  private addMembers(input: NamedInput, entries: readonly StoredEntry[]): void {
    const archive: Archive = { name: input.name, dtdFiles: new Map() };
    const namer = new EntryNamer(input.name, new FileChoice(this.choice.kind, this.globsFor(input)));
    for (const entry of entries) {
      const name = namer.take(entry);
      const member = { archive, path: plainPath(entry), content: entry.range };
      if (name !== undefined)
        this.inputs.push({ name, input: member, isOnce: false, size: entry.range.storedBytes });
      else if (entry.otherKind === undefined) archive.dtdFiles.set(member.path, entry.range);
    }
    this.addArchive(input);
    this.addContents(input, namer.contents);
  }
}
