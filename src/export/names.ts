/** Names the columns and the tables of an export. */

import type { Tag } from '../tapes/tags.js';
import { formatName } from '../xpath/format.js';
import type { RecordSource } from './record-source.js';

/** The name of an element's own text, where it stands beside attributes or children. */
export const TEXT_NAME = 'text';
/** The name of the XML that holds whatever is past the outline's limits. */
export const REST_NAME = 'xml';
/** The name of the column that tells records of several tags apart. */
export const RECORD_TAG_NAME = 'element';

export class TagNames {
  readonly ignoresNamespaces: boolean;
  private readonly spell: (tag: Tag) => string;

  constructor(source: RecordSource, ignoresNamespaces: boolean) {
    this.spell = source.tagSpeller();
    this.ignoresNamespaces = ignoresNamespaces;
  }

  /** Returns the tag's name, with a prefix if a root element declares one for its namespace. */
  name(tag: Tag): string {
    const name = this.spell(tag);
    return this.ignoresNamespaces || name.startsWith('Q{') || name.startsWith('*') ? tag.local : name;
  }

  /** Returns the XPath step that selects the tag. Tags with the same step share a column. */
  step({ kind, uri, local }: Tag): string {
    return (kind === 'attribute' ? '@' : '') + formatName(this.ignoresNamespaces ? '' : uri, local);
  }
}

/** Hands out names. One that is taken gets `_2`, then `_3` and so on. */
export class DistinctNames {
  private readonly taken: Set<string> = new Set();
  private readonly takenInAnyCase: Set<string> = new Set();

  take(name: string): string {
    return this.firstFree(name, (candidate) => this.taken.has(candidate));
  }

  /** Also avoids a name that differs only in case, because SQL and many file systems ignore case. */
  takeForSql(name: string): string {
    return this.firstFree(name, (candidate) => this.takenInAnyCase.has(folded(candidate)));
  }

  private firstFree(name: string, isTaken: (candidate: string) => boolean): string {
    let distinct = name;
    for (let number = 2; isTaken(distinct); number++) distinct = `${name}_${number}`;
    this.taken.add(distinct);
    this.takenInAnyCase.add(folded(distinct));
    return distinct;
  }
}

function folded(name: string): string {
  return name.normalize('NFD').toUpperCase().toLowerCase();
}
