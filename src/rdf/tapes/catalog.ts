import { type Manifest, openLatest } from '../../storage/commit/manifest.js';
import { PartFiles } from '../../storage/commit/part-files.js';
import { bufferFor, type PageBuffer } from '../../storage/pages/page-buffer.js';
import { type Term, termOfKey } from '../terms.js';
import { RdfPart } from './part.js';
import { TripleIndex } from './triple-index.js';

const CACHED_TERMS = 1 << 14;
const LONGEST_CACHED_KEY = 512;

/** One version of an RDF store: its manifest, and the parts that it lists, open behind one buffer. */
export class RdfCatalog {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly buffer: PageBuffer;
  readonly index: TripleIndex;
  private readonly files: PartFiles[] = [];
  /** A cache of decoded terms, indexed by the low bits of the id. */
  private readonly cachedIds: Int32Array = new Int32Array(CACHED_TERMS).fill(-1);
  private readonly cachedTerms: Term[] = new Array(CACHED_TERMS);

  static open(folder: string, bufferPages: number | undefined): RdfCatalog {
    return openLatest('rdf', folder, (manifest) => new RdfCatalog(folder, manifest, bufferPages));
  }

  private constructor(folder: string, manifest: Manifest, bufferPages: number | undefined) {
    this.folder = folder;
    this.manifest = manifest;
    this.buffer = bufferFor(manifest.pageSize, bufferPages);
    const parts: RdfPart[] = [];
    try {
      for (const entry of manifest.parts) {
        this.files.push(new PartFiles(folder, entry, this.buffer));
        parts.push(new RdfPart(this.files[parts.length], new TripleIndex(parts).termCount));
      }
    } catch (error) {
      this.close();
      throw error;
    }
    this.index = new TripleIndex(parts);
  }

  termOf(id: number): Term {
    const place = id & (CACHED_TERMS - 1);
    if (this.cachedIds[place] === id) return this.cachedTerms[place];
    const key = this.index.keyOf(id);
    const term = termOfKey(key);
    if (key.length <= LONGEST_CACHED_KEY) {
      this.cachedIds[place] = id;
      this.cachedTerms[place] = term;
    }
    return term;
  }

  close(): void {
    this.buffer.isClosed = true;
    for (const files of this.files) files.close();
  }
}
