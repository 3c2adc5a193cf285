/** Runs XQuery on one open store. This is the only module of the folder that the library loads. */

import { Tree } from '../../query/nodes/tree.js';
import { QueryRun } from '../../query/run.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import type { PageBuffer } from '../../storage/pages/page-buffer.js';
import { Part } from '../../tapes/part.js';
import { type Sequence, untyped } from '../model/items.js';
import { QName } from '../model/names.js';
import type { SequenceType } from '../model/sequence-type.js';
import { type PreparedQuery, prepareQuery } from '../query.js';
import type { Context } from '../runtime/context.js';
import { ExecutionGuard } from '../runtime/guard.js';
import { StoredDocuments } from '../stored/documents.js';
import { coerce } from '../values/coercion.js';
import { fromJs } from './js-values.js';
import { reporting } from './report.js';
import { QueryResult } from './result.js';
import type { ResultOf } from './types.js';

const MOST_KEPT_QUERIES = 64;
/** Dates without a time zone are taken to be in UTC, so that a result does not depend on the machine. */
const IMPLICIT_ZONE_MINUTES = 0;

/** What the engine needs of an open store. `Stored` is the library's type for a node. */
export interface EngineHost<Stored> {
  readonly buffer: PageBuffer;
  readonly parts: readonly { readonly files: PartFiles; readonly base: number }[];
  /** Gives the URI of a prefix that a root element declares. */
  rootNamespace(prefix: string): string | undefined;
  nodeOf(id: number): Stored;
  /** Gives the id of a value that is one of this store's nodes. */
  idOf(value: object): number | undefined;
}

export interface QuerySettings {
  readonly variables?: Readonly<Record<string, unknown>>;
  /** Whether strings are bound as `xs:untypedAtomic`, which becomes a number or a date where one is needed. */
  readonly untypedVariables?: boolean;
  readonly namespaces?: Readonly<Record<string, string>>;
  readonly ignoreNamespaces?: boolean;
  readonly limit?: number;
  readonly timeoutMs?: number;
  readonly onTrace?: (line: string) => void;
}

export class XQueryEngine<Stored> {
  private readonly host: EngineHost<Stored>;
  private readonly parts: readonly { readonly tree: Tree; readonly base: number }[];
  /** The latest queries, so that asking again costs neither parsing nor planning. None holds a result. */
  private readonly prepared: Map<string, PreparedQuery> = new Map();

  constructor(host: EngineHost<Stored>) {
    this.host = host;
    // In the command, this bundle has its own copy of the evaluator, which must not meet the other copy's objects.
    this.parts = host.parts.map(({ files, base }) => ({ tree: new Tree(new Part(files), base), base }));
  }

  /** Throws for a static error. The query runs when its result is read. */
  query(text: string, settings: QuerySettings): ResultOf<Stored> {
    const { host, parts } = this;
    const newRun = (): QueryRun => new QueryRun(host.buffer, 'auto', settings.timeoutMs);
    const query = newRun().read(() => reporting(text, () => this.prepare(text, settings)));
    const start = (run: QueryRun): Context => {
      const documents = new StoredDocuments(parts, run);
      return query.program.start({
        guard: new ExecutionGuard(run),
        documents,
        focus: 'store',
        variables: this.bind(query, settings, documents),
        zoneMinutes: IMPLICIT_ZONE_MINUTES,
        trace: settings.onTrace ?? ((): void => {}),
      });
    };
    const trees = parts.map(({ tree }) => tree);
    return new QueryResult({ ...query, text, trees, newRun, start, nodeOf: (id) => host.nodeOf(id) });
  }

  private prepare(text: string, settings: QuerySettings): PreparedQuery {
    const { variables = {}, namespaces = {}, ignoreNamespaces } = settings;
    const limit = Number.isFinite(settings.limit) ? settings.limit : undefined;
    const key = JSON.stringify([text, Object.keys(variables), namespaces, ignoreNamespaces, limit]);
    let query = this.prepared.get(key);
    if (!query) {
      query = prepareQuery(text, {
        namespaces: new Map(Object.entries(namespaces)),
        fallbackNamespace: (prefix) => this.host.rootNamespace(prefix),
        ignoreNamespaces,
        variables: Object.keys(variables).map((name) => this.variableName(name, settings)),
        limit,
      });
      if (this.prepared.size === MOST_KEPT_QUERIES) this.prepared.clear();
      this.prepared.set(key, query);
    }
    return query;
  }

  /** A name is plain, has a prefix that the caller binds, or has the form `Q{uri}local`. */
  private variableName(name: string, { namespaces = {} }: QuerySettings): QName {
    const [, uri, local] = /^Q\{([^{}]*)\}(.*)$/s.exec(name) ?? [];
    if (uri !== undefined) return new QName(uri, local);
    const [prefix, rest] = name.split(':');
    const isBound = rest !== undefined && Object.hasOwn(namespaces, prefix);
    return isBound ? new QName(namespaces[prefix], rest, prefix) : new QName('', name);
  }

  private bind(
    { module }: PreparedQuery,
    settings: QuerySettings,
    documents: StoredDocuments,
  ): Map<string, Sequence> {
    const values = new Map<string, Sequence>();
    for (const [written, value] of Object.entries(settings.variables ?? {})) {
      const given = this.variableName(written, settings);
      const declared = module.variables.find(
        ({ variable: { name }, isExternal }) => isExternal && String(name) === written,
      );
      const { variable } =
        declared ?? module.variables.find(({ variable }) => variable.name.equals(given)) ?? {};
      const items = fromJs(`variables.${written}`, value, (object) => {
        const id = this.host.idOf(object);
        return id === undefined ? undefined : documents.node(id);
      });
      const isUntyped = Boolean(settings.untypedVariables);
      values.set((variable?.name ?? given).key, asDeclared(items, variable?.type, isUntyped, written));
    }
    return values;
  }
}

/** A string is cast to the atomic type that its variable is declared with, and a number is promoted to it. */
function asDeclared(
  items: Sequence,
  type: SequenceType | undefined,
  isUntyped: boolean,
  name: string,
): Sequence {
  const isTyped = type?.item.kind === 'atomic' && type.item.type.name !== 'anyAtomicType';
  const [item] = items;
  const given = typeof item === 'string' && (isUntyped || isTyped) ? [untyped(item)] : items;
  return type ? coerce(given, type, `the value of $${name}`) : given;
}
