/** The calls that write an RDF store. Each is one atomic change. */

import type { BuildProgress } from '../../input/sources/inputs.js';
import { isStream, withStreams } from '../../input/sources/stream-claims.js';
import { checkPageSize, DEFAULT_PAGE_SIZE } from '../../storage/pages/page.js';
import {
  check,
  checkPath,
  checkSignal,
  checkSwitch,
  globList,
  guarded,
  isRecord,
} from '../../support/checks.js';
import { warnOfUnknownOptions } from '../../support/option-names.js';
import { type Change, replaceStore, reviseStore } from '../build/change.js';
import { Op } from '../build/collector.js';
import type { Statement } from '../statement.js';
import { NO_TERM } from '../tapes/dictionary.js';
import type { ChangeReport, GraphOptions, LoadOptions, RdfInput, Update, UpdateOptions } from '../types.js';
import { GRAPH_OPTIONS, LOAD_OPTIONS, UPDATE_OPTIONS } from './options.js';

export function checkCall(storePath: string, options: GraphOptions): void {
  checkPath('the store', storePath);
  check(isRecord(options), 'the options', 'an object', options);
  checkSignal(options.signal);
}

/**
 * Describes an update as a `Change`. The parsers load on demand, so a program that only queries skips them.
 */
export function changeOf({ add, remove }: Update, options: UpdateOptions): Change {
  const { format, baseIri, graph, encoding, signal, keepLabels = false, recover = false } = options;
  checkSwitch('keepLabels', keepLabels);
  checkSwitch('recover', recover);
  const onRepair = guarded('onRepair', options.onRepair);
  const include = globList(options.include);
  const report = guarded('onProgress', options.onProgress);
  let progress: BuildProgress = { phase: 'reading', bytesRead: 0, totalBytes: undefined };
  const onProgress = (latest: BuildProgress): void => {
    progress = latest;
    report?.(latest);
  };
  const onPassOver = guarded('onPassOver', options.onPassOver);
  const settings = { format, baseIri, graph, encoding, signal, onProgress, onPassOver };
  return {
    signal,
    async collect(collector, before, _checkpoints, prefixes): Promise<void> {
      const { readStatements } = await import('../input/read-statements.js');
      // To change a statement about a blank node, the addition must mean the node that the removal names.
      const named = new Set<string>();
      const takeRemoval = (statement: Statement): void => {
        collector.statement(statement, Op.remove);
        if (add === undefined) return;
        for (const key of [statement.subject, statement.object, statement.graph])
          if (key?.[0] === '_') named.add(key);
      };
      const keepsLabel = (label: string): boolean =>
        keepLabels || (named.has(`_${label}`) && before.idOf(`_${label}`) !== NO_TERM);
      if (remove !== undefined)
        await readStatements(
          remove,
          { ...settings, include: add === undefined ? include : [], keepsLabel: () => true },
          takeRemoval,
        );
      if (add !== undefined)
        await readStatements(add, { ...settings, include, keepsLabel, prefixes, recover, onRepair }, (each) =>
          collector.statement(each, Op.add),
        );
      report?.({ ...progress, phase: 'indexing' });
    },
  };
}

/** Indexes RDF into the folder `storePath`. Replaces any existing store there atomically. */
export async function loadRdf(
  input: RdfInput,
  storePath: string,
  options: LoadOptions = {},
): Promise<ChangeReport> {
  return withStreams([input, storePath], async (claimed) => {
    warnOfUnknownOptions(options, LOAD_OPTIONS);
    checkCall(storePath, options);
    check(input !== undefined, 'the input', 'a path, a stream or quads', input);
    const { pageSize = DEFAULT_PAGE_SIZE } = options;
    checkPageSize(pageSize);
    return replaceStore(storePath, pageSize, changeOf({ add: claimed(input) }, options));
  });
}

/** Removes and adds statements atomically. To change a statement, remove it and add the new one. */
export async function updateRdf(
  storePath: string,
  update: Update,
  options: UpdateOptions = {},
): Promise<ChangeReport> {
  // A stream in the wrong place is claimed too, so that it is released when the update is refused.
  const { add, remove, ...others }: Update = isRecord(update) && !isStream(update) ? update : {};
  return withStreams([remove, add, ...Object.values(others), update, storePath], async (claimed) => {
    warnOfUnknownOptions(options, UPDATE_OPTIONS);
    checkCall(storePath, options);
    const isUpdate = isRecord(update) && (add !== undefined || remove !== undefined);
    check(isUpdate, 'the update', 'an object with add, remove or both', update);
    for (const key of Object.keys(update))
      check(key === 'add' || key === 'remove', 'a key of the update', 'add or remove', key);
    return reviseStore(storePath, changeOf({ add: claimed(add), remove: claimed(remove) }, options));
  });
}

/** Rewrites an RDF store from its own tapes as one part of the current format, atomically. */
export async function rebuildRdf(storePath: string, options: GraphOptions = {}): Promise<void> {
  warnOfUnknownOptions(options, GRAPH_OPTIONS);
  checkCall(storePath, options);
  await reviseStore(storePath, { signal: options.signal, mergesAllParts: true, collect: async () => {} });
}
