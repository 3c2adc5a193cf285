import type { Dtd } from '../dtd/dtd.js';
import type { XmlSink } from '../events.js';
import { Namespaces } from '../namespaces.js';
import { type ExpandedName, NameTable } from './names.js';

export const MAX_REMEMBERED_NAMES: number = 1 << 15;

/** The names that one sink has been given. They are kept between documents, which often use the same ones. */
export class Vocabulary {
  namespaces: Namespaces = new Namespaces();
  names: NameTable = new NameTable(this.namespaces);
  readonly expandedNames: Map<string, ExpandedName> = new Map();
  /** The ordinal of the latest element, counted across documents. */
  ordinal = 0;
  private attributeLists: Dtd['attributeLists'] = new Map();

  /** Starts a document. Each name caches its DTD declarations, so a different DTD needs a new name table. */
  startDocument({ attributeLists }: Dtd): void {
    const declaresTheSame =
      attributeLists === this.attributeLists || attributeLists.size + this.attributeLists.size === 0;
    this.attributeLists = attributeLists;
    if (declaresTheSame && this.namespaces.isReusable) return;
    this.namespaces = new Namespaces();
    this.names = new NameTable(this.namespaces);
  }

  /**
   * Counts an element, and clears the names if there are too many. That is safe only between tags, because
   * duplicate attributes are detected by their sharing one `ExpandedName`.
   */
  startElement(): void {
    this.ordinal++;
    if (this.names.size + this.expandedNames.size <= MAX_REMEMBERED_NAMES) return;
    this.names.clear();
    this.expandedNames.clear();
  }
}

const vocabularies = new WeakMap<XmlSink, Vocabulary>();

export function vocabularyOf(sink: XmlSink): Vocabulary {
  if (!vocabularies.has(sink)) vocabularies.set(sink, new Vocabulary());
  return vocabularies.get(sink) as Vocabulary;
}
