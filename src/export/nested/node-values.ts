import type { Tree } from '../../query/nodes/tree.js';
import { Rows } from '../../query/rows/rows.js';
import type { Texts } from '../../query/rows/values/strings.js';
import { TextReader } from '../../query/rows/values/text-reader.js';
import { clusterOfCode } from '../../tapes/nodes.js';
import type { Stripe } from '../../tapes/values/stripes.js';

const LEAST_AHEAD = 4;
const MOST_AHEAD = 256;

export type ValueReader = (id: number) => string;

/**
 * Returns a reader of the string-values of the d-nodes that have one code. It decodes the values that follow
 * too, and the more of them the longer the requests keep coming in order.
 */
export function valueReader(tree: Tree, code: number): ValueReader {
  const slowly: ValueReader = (id) => tree.stringValue(id).toString();
  const space = tree.rows?.space;
  if (!space) return slowly;
  const cluster = space.cluster(clusterOfCode(code));
  const column = space.columns.values.ofCluster(cluster.number);
  let decoder: { stripe: Stripe; reader: TextReader } | undefined;
  let texts: Texts = [];
  let firstRow = 0;
  let ahead = LEAST_AHEAD;
  return (id) => {
    const row = column.rowOf(id);
    const place = row - firstRow;
    if (place < 0 || place >= texts.length) {
      ahead = place >= 0 && place < texts.length * 2 ? Math.min(ahead * 2, MOST_AHEAD) : LEAST_AHEAD;
      const stripe = column.stripeAt(row);
      // A new reader for each stripe lets go of the last one's dictionary.
      if (decoder?.stripe.from !== stripe.from) decoder = { stripe, reader: new TextReader(space) };
      texts = decoder.reader.ofRows(cluster, Rows.range(row, Math.min(row + ahead, stripe.to)));
      firstRow = row;
    }
    return texts[row - firstRow] ?? slowly(id);
  };
}
