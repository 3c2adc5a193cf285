/** The calls that change whole graphs. Each is one atomic change. */

import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { check } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import { warnOfUnknownOptions } from '../../support/option-names.js';
import { reviseStore } from '../build/change.js';
import { Op } from '../build/collector.js';
import { replay } from '../build/replay.js';
import { spellTerm } from '../results/spell-term.js';
import { checkedKey, isTimeTerm, type Statement } from '../statement.js';
import { NO_TERM } from '../tapes/dictionary.js';
import { GRAPH, GRAPH_NAMES, NAMED, TIMED, TIMELESS } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import { termOfKey } from '../terms.js';
import type { ChangeReport, Graph, GraphOptions } from '../types.js';
import { GRAPH_OPTIONS } from './options.js';
import { checkCall } from './writing.js';

/** Returns a graph's dictionary key, or `undefined` for the default graph. */
function graphKey(graph: Graph): string | undefined {
  if (graph?.termType === 'DefaultGraph') return undefined;
  const key = checkedKey(graph, 'graph');
  check(!isTimeTerm(graph), 'a graph', 'named by something other than a valid time', graph.value);
  return key;
}

async function eachStatementOf(
  index: TripleIndex,
  graph: string | undefined,
  checkpoints: Checkpoints,
  take: (statement: Statement) => void,
): Promise<void> {
  const source = { parts: index, terms: index, checkpoints };
  if (graph === undefined) {
    for (const [layout] of [TIMELESS, TIMED]) await replay(source, layout, [], take);
    return;
  }
  const id = index.idOf(graph);
  if (id === NO_TERM || index.count(GRAPH_NAMES[0], [id]) === 0) {
    throw new XmlTapeError(
      'GRAPH_NOT_FOUND',
      `the store has no graph ${spellTerm(termOfKey(graph))}\nNothing was changed.`,
    );
  }
  await replay(source, NAMED[GRAPH], [id], take);
}

/** Creates an empty named graph, unless it already exists. */
export async function createGraph(
  storePath: string,
  graph: Graph,
  options: GraphOptions = {},
): Promise<void> {
  warnOfUnknownOptions(options, GRAPH_OPTIONS);
  checkCall(storePath, options);
  const key = graphKey(graph);
  await reviseStore(storePath, {
    signal: options.signal,
    async collect(collector): Promise<void> {
      if (key !== undefined) collector.graphName(key, Op.add);
    },
  });
}

/** Adds the statements of one graph to another atomically, and creates the target if it does not exist. */
export async function copyGraph(
  storePath: string,
  from: Graph,
  to: Graph,
  options: GraphOptions = {},
): Promise<ChangeReport> {
  warnOfUnknownOptions(options, GRAPH_OPTIONS);
  checkCall(storePath, options);
  const [source, target] = [graphKey(from), graphKey(to)];
  return reviseStore(storePath, {
    signal: options.signal,
    async collect(collector, before, checkpoints): Promise<void> {
      if (source === undefined && target !== undefined && before.count(TIMED[0]) > 0) {
        throw new XmlTapeError(
          'INVALID_ARGUMENT',
          'the default graph has statements with a valid time, which a named graph cannot hold\nNothing was changed.',
        );
      }
      if (target !== undefined) collector.graphName(target, Op.add);
      await eachStatementOf(before, source, checkpoints, (each) =>
        collector.statement({ ...each, graph: target }, Op.add),
      );
    },
  });
}

/** Removes a graph and its statements atomically. The default graph is only emptied. */
export async function dropGraph(
  storePath: string,
  graph: Graph,
  options: GraphOptions = {},
): Promise<ChangeReport> {
  warnOfUnknownOptions(options, GRAPH_OPTIONS);
  checkCall(storePath, options);
  const key = graphKey(graph);
  return reviseStore(storePath, {
    signal: options.signal,
    async collect(collector, before, checkpoints): Promise<void> {
      await eachStatementOf(before, key, checkpoints, (each) => collector.statement(each, Op.remove));
      if (key !== undefined) collector.graphName(key, Op.remove);
    },
  });
}
