import { Column } from '../columns/column.js';
import { deflateLayout, InflatedPages } from '../compression/deflate-tape.js';
import { quietly } from '../file-io.js';
import { damaged } from '../pages/damage.js';
import type { PageBuffer } from '../pages/page-buffer.js';
import { PageFile } from '../pages/page-file.js';
import { Tape, type TapeRange } from '../pages/tape.js';
import type { PartEntry } from './manifest.js';

/** The open files of one part, and their tapes by name. */
export class PartFiles {
  readonly entry: PartEntry;
  readonly files: PageFile[] = [];
  private readonly folder: string;

  constructor(folder: string, entry: PartEntry, buffer: PageBuffer) {
    this.folder = folder;
    this.entry = entry;
    try {
      for (const file of entry.files) this.files.push(new PageFile(folder, file, buffer));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  has(name: string): boolean {
    return this.entry.files.some((file) => Object.hasOwn(file.tapes, name));
  }

  /** Opens a tape for reading, whether it is compressed or not. */
  tape(name: string): Tape {
    const deflated = deflateLayout(name);
    if (!this.has(deflated.name)) return new Tape(this.range(name));
    const starts = new Column(this.range(`${deflated.name}.start`), this.range(`${deflated.name}.groups`));
    const stored = this.range(deflated.name);
    return new Tape(new InflatedPages(stored.source, stored, starts).range);
  }

  /** The files were only read, so a failure to close one loses nothing, and must not leave the rest open. */
  close(): void {
    for (const file of this.files) quietly(() => file.close());
  }

  range(name: string): TapeRange & { readonly source: PageFile } {
    const index = this.entry.files.findIndex((file) => Object.hasOwn(file.tapes, name));
    if (index < 0) throw damaged(this.folder, `the manifest lists no tape named ${name}`);
    const source = this.files[index];
    const [offset, bytes, count] = this.entry.files[index].tapes[name];
    return { buffer: source.buffer, source, name: `${source.path}, tape ${name}`, offset, bytes, count };
  }
}
