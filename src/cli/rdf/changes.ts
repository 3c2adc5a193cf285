/** Shared by the commands that write an RDF store: their options and their reports. */

import {
  type ChangeReport,
  dataFactory,
  type Graph,
  type RdfFormat,
  type UpdateOptions,
} from '../../rdf/index.js';
import { counted, formatCount } from '../../support/format.js';
import type { Arguments } from '../arguments.js';
import { printDiagnostic } from '../output.js';
import { writeStore } from '../stores/build.js';
import { readRdfStore } from './open.js';

/**
 * Parses a graph's name: an IRI with or without angle brackets, a blank node label, or the word `default`.
 */
export function graphOf(text: string): Graph {
  if (text === 'default') return dataFactory.defaultGraph();
  return text.startsWith('_:')
    ? dataFactory.blankNode(text.slice(2))
    : dataFactory.namedNode(text.replace(/^<(.*)>$/, '$1'));
}

export function readingOptions(args: Arguments): UpdateOptions {
  const graph = args.string('graph');
  return {
    format: args.string('format') as RdfFormat | undefined,
    baseIri: args.string('base'),
    graph: graph === undefined ? undefined : graphOf(graph),
    encoding: args.string('encoding'),
    include: args.strings('include'),
    keepLabels: args.has('keep-labels'),
    recover: args.has('recover'),
  };
}

/** Runs a change with a progress bar, and returns its report and the seconds that it took. */
export async function timedChange(
  change: (reports: UpdateOptions) => Promise<ChangeReport>,
): Promise<ChangeReport & { seconds: string }> {
  let report = { added: 0, removed: 0 };
  const seconds = await writeStore(async ({ signal, onProgress, onPassOver, onRepair }) => {
    report = await change({ signal, onProgress, onPassOver, onRepair });
  });
  return { ...report, seconds };
}

/** Runs a change to an existing store, and prints what it did. */
export async function runChange(
  store: string,
  change: (reports: UpdateOptions) => Promise<ChangeReport>,
): Promise<ChangeReport> {
  const { added, removed, seconds } = await timedChange(change);
  const { statements } = readRdfStore(store, (opened) => opened.info());
  printDiagnostic(
    `Added ${formatCount(added)} and removed ${formatCount(removed)} in ${seconds} s; ${store} now has ${counted(statements, 'statement')}`,
  );
  return { added, removed };
}
