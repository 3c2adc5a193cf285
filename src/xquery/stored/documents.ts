import { resolve } from 'node:path';
import type { Tree } from '../../query/nodes/tree.js';
import type { QueryRun } from '../../query/run.js';
import type { Documents } from '../runtime/context.js';
import { loneNode, nodesOfIds, type StoredNode } from './stored-node.js';
import { BatchMemory, StoredPart } from './stored-part.js';

/** URIs that stand for documents and collections of the store, each with the names that it stands for. */
export interface Aliases {
  readonly documents: ReadonlyMap<string, string>;
  readonly collections: ReadonlyMap<string, readonly string[]>;
}

const NO_ALIASES: Aliases = { documents: new Map(), collections: new Map() };

/** The documents of a store, for one execution. */
export class StoredDocuments implements Documents {
  readonly parts: readonly StoredPart[];
  private readonly aliases: Aliases;
  private everyDocument: readonly StoredNode[] | undefined = undefined;
  private byName: Map<string, StoredNode> | undefined = undefined;
  private byPath: Map<string, StoredNode> | undefined = undefined;

  constructor(
    parts: readonly { readonly tree: Tree; readonly base: number }[],
    run: QueryRun,
    aliases: Aliases = NO_ALIASES,
  ) {
    const memory = new BatchMemory();
    const uris = new Map(Array.from(aliases.documents, ([uri, name]) => [name, uri]));
    this.parts = parts.map(({ tree, base }) => new StoredPart(tree, base, run, memory, uris));
    this.aliases = aliases;
  }

  all(): readonly StoredNode[] {
    this.everyDocument ??= this.parts.flatMap((part) => nodesOfIds(part, part.tree.roots));
    return this.everyDocument;
  }

  named(name: string): StoredNode | undefined {
    const byName = this.documentsByName();
    const found = byName.get(this.aliases.documents.get(name) ?? name);
    if (found) return found;
    // A document's name is usually the path of its source, which has many spellings. No file is touched.
    this.byPath ??= new Map(Array.from(byName, ([each, node]) => [resolve(each), node]));
    return this.byPath.get(resolve(name)) ?? this.byPath.get(resolve(pathOfUri(name)));
  }

  collection(name: string): readonly StoredNode[] | undefined {
    return this.aliases.collections.get(name)?.flatMap((each) => this.named(each) ?? []);
  }

  /** Gives the node with an id of the store, which must exist. */
  node(id: number): StoredNode {
    const part = this.parts.findLast(({ base }) => base <= id) as StoredPart;
    return loneNode(part, id - part.base);
  }

  private documentsByName(): ReadonlyMap<string, StoredNode> {
    this.byName ??= new Map(
      this.all().map((node) => {
        const { documents } = node.batch.part.tree.part;
        return [documents.names.get(documents.holding(node.id)), node];
      }),
    );
    return this.byName;
  }
}

function pathOfUri(uri: string): string {
  try {
    return uri.startsWith('file:')
      ? process.getBuiltinModule('node:url').fileURLToPath(uri)
      : decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
