import type { Column } from '../storage/columns/column.js';
import type { PartFiles } from '../storage/commit/part-files.js';
import type { Tape } from '../storage/pages/tape.js';
import { Chunks } from './chunks.js';
import { DOCUMENT_TEXT, Documents } from './document.js';
import { openIndexTable } from './index-table.js';
import { Levels } from './levels.js';
import { Lookup } from './lookup.js';
import { Nodes } from './nodes.js';
import { EXTENTS, Segments } from './segments.js';
import { Tags } from './tags.js';
import { ValueIndex } from './value-index.js';
import { Values } from './values.js';

/** The readers of one part's tapes. Making them reads nothing. */
export class Part {
  readonly files: PartFiles;
  readonly text: Tape;
  readonly documents: Documents;
  readonly tags: Tags;
  readonly nodes: Nodes;
  readonly levels: Levels;
  readonly values: Values;
  readonly valueIndex: ValueIndex;
  readonly chunks: Chunks;
  readonly lookup: Lookup;
  readonly segments: Segments;
  readonly extents: Column;

  constructor(files: PartFiles) {
    this.files = files;
    this.text = files.tape(DOCUMENT_TEXT);
    this.documents = new Documents(files);
    this.tags = new Tags(files);
    this.nodes = new Nodes(files);
    this.levels = new Levels(files);
    this.values = new Values(files);
    this.valueIndex = new ValueIndex(files);
    this.chunks = new Chunks(files);
    this.lookup = new Lookup(files);
    this.segments = new Segments(files);
    this.extents = openIndexTable(files, EXTENTS).id;
  }
}
