/** Decides which entries of an archive are documents, and names them. */

import { ARCHIVE_NAME } from '../../support/compressions.js';
import type { FileChoice } from '../sources/file-choice.js';
import { endingOf, NESTED_ARCHIVE, type OtherEntries } from '../sources/passed-over.js';

export interface Entry {
  /** The path as the archive spells it. */
  readonly path: string;
  /** Says what the entry is, if it is not a regular file. */
  readonly otherKind?: string;
}

/** What an archive turned out to hold. It is plain data, because another thread may have read the archive. */
export interface Contents {
  documentCount: number;
  readonly others: OtherEntries;
  /** The globs of `include` that chose a member. */
  readonly usedGlobs: Set<string>;
}

/** macOS adds a file of metadata for each real one, with the same ending. */
const MACOS_METADATA = /(?:^|\/)(?:__MACOSX\/|\._)/;
const HIDDEN = /(?:^|\/)\.(?!\.?\/)/;

/** Gives the path by which other members refer to an entry. */
export function plainPath({ path }: Entry): string {
  return path.replace(/^(?:\.\/)+/, '');
}

export class EntryNamer {
  readonly contents: Contents;
  private readonly archiveName: string;
  private readonly choice: FileChoice;
  /** How often each name has been asked for. */
  private readonly uses: Map<string, number> = new Map();

  constructor(archiveName: string, choice: FileChoice) {
    this.archiveName = archiveName;
    this.choice = choice;
    this.contents = { documentCount: 0, others: new Map(), usedGlobs: choice.usedGlobs };
  }

  /** Returns the name of the entry's document, or undefined if the entry is passed over. */
  take(entry: Entry): string | undefined {
    const path = plainPath(entry);
    // A control character would break a list of names, or command the terminal that shows it.
    const fullPath = `${this.archiveName}/${path.replace(/\p{Cc}/gu, encodeURIComponent)}`;
    const name = this.unusedName(fullPath);
    const reason = entry.otherKind ?? this.reasonToPassOver(path, fullPath);
    if (reason === undefined) this.contents.documentCount++;
    else this.contents.others.set(name, reason);
    return reason === undefined ? name : undefined;
  }

  private reasonToPassOver(path: string, fullPath: string): string | undefined {
    if (MACOS_METADATA.test(path)) return 'macOS metadata';
    if (ARCHIVE_NAME.test(path)) return NESTED_ARCHIVE;
    if (!this.choice.hasGlobs && HIDDEN.test(path)) return 'hidden';
    if (this.choice.takes(fullPath)) return undefined;
    return endingOf(path.slice(path.lastIndexOf('/') + 1)).replace(/\p{Cc}/gu, encodeURIComponent);
  }

  /** An archive may hold a path several times. The second is named `path~2`, and so on. */
  private unusedName(name: string): string {
    const count = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, count);
    return count === 1 ? name : this.unusedName(`${name}~${count}`);
  }
}
