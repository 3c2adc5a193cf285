import { copyGraph, createGraph, dropGraph } from '../../rdf/index.js';
import type { Arguments } from '../arguments.js';
import { ExitStatus, type Output } from '../output.js';
import { writeStore } from '../stores/build.js';
import { graphOf, runChange } from './changes.js';
import { readRdfStore } from './open.js';

function list(path: string, output: Output): void {
  readRdfStore(path, (store) => {
    for (const graph of store.graphs()) {
      const name = graph.termType === 'BlankNode' ? `_:${graph.value}` : graph.value;
      output.line(`${store.countQuads(null, null, null, graph)}\t${name}`);
    }
  });
}

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const [store] = args.operands;
  if (args.has('copy') !== args.has('to')) throw args.error('--copy and --to go together');
  const action = args.oneOf(['create', 'copy', 'drop']);
  const [name, ...others] = args.strings(action);
  if (others.length > 0 || args.strings('to').length > 1) throw args.error('give one graph at a time');
  if (name === undefined) {
    list(store, output);
  } else if (action === 'create') {
    await writeStore(({ signal }) => createGraph(store, graphOf(name), { signal }));
  } else {
    const target = args.string('to');
    await runChange(store, ({ signal }) =>
      target === undefined
        ? dropGraph(store, graphOf(name), { signal })
        : copyGraph(store, graphOf(name), graphOf(target), { signal }),
    );
  }
  return ExitStatus.success;
}
