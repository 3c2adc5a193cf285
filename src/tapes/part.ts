import type { Column } from '../storage/columns/column.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import { damaged } from '../storage/pages/damage.js';
import { Chunks } from './chunks.js';
import { SplitContent } from './content/split-content.js';
import { Documents } from './document.js';
import { FORMAT_1_LEVEL_SIZES, Format1Content } from './format-1.js';
import { openIndexTable } from './index-table.js';
import { type Families, LEVEL_SIZES, Levels, openFamilies } from './levels.js';
import { Lookup } from './lookup.js';
import { Nodes } from './nodes.js';
import { EXTENTS, Segments } from './segments.js';
import { Tags } from './tags.js';
import { ValueIndex } from './values/value-index.js';
import { Values } from './values/values.js';

/** The tapes on which predicates are evaluated by rows. */
export interface ValueColumns {
  readonly values: Values;
  readonly index: ValueIndex;
  readonly families: Families;
}

/** The readers of one part's tapes. Making them reads nothing. */
export class Part {
  readonly files: PartFiles;
  readonly documents: Documents;
  readonly tags: Tags;
  readonly nodes: Nodes;
  readonly levels: Levels;
  readonly content: SplitContent | Format1Content;
  /** A part of format 1 has none, and its predicates are evaluated node by node. */
  readonly columns: ValueColumns | undefined;
  readonly chunks: Chunks;
  readonly lookup: Lookup;
  readonly segments: Segments;
  readonly extents: Column;

  constructor(files: PartFiles) {
    const isFormat1 = files.entry.format === undefined;
    this.files = files;
    this.documents = new Documents(files);
    this.tags = new Tags(files);
    this.nodes = new Nodes(files);
    this.levels = new Levels(files, isFormat1 ? FORMAT_1_LEVEL_SIZES : LEVEL_SIZES);
    this.columns = isFormat1
      ? undefined
      : {
          values: new Values(files, this.levels),
          index: new ValueIndex(files),
          families: openFamilies(files),
        };
    this.content = this.columns
      ? new SplitContent(files, this.nodes, this.columns.values)
      : new Format1Content(files, this);
    this.chunks = new Chunks(files);
    this.lookup = new Lookup(files);
    this.segments = new Segments(files);
    this.extents = openIndexTable(files, EXTENTS).id;
  }

  /** Makes the error for tapes that disagree with each other. */
  damaged(what: string): Error {
    return damaged(this.files.files[this.files.files.length - 1].path, what);
  }
}
