import { withStore } from '../engines/xmltape/store.js';
import { formatMegabytes, formatPercent, formatSeconds } from '../report/format.js';
import type { Findings } from '../report/report.js';
import type { Workbench } from '../workbench.js';
import type { DatasetExperiment } from './shared/experiment.js';

export const tapes: DatasetExperiment = {
  name: 'tapes',
  title: 'Bytes by tape',
  async run(workbench: Workbench): Promise<Findings> {
    const stores = [await workbench.store({ compress: false }), await workbench.store()];
    const [plain, compressed] = stores.map((built) => ({
      ...withStore(built, (store) => store.info()),
      build: built.build,
    }));
    const row = (name: string, ...sizes: number[]): string[] => [
      name,
      ...sizes.flatMap((bytes = 0) => [formatMegabytes(bytes), formatPercent(bytes / workbench.bytes)]),
    ];
    const sizes = [
      ['tape', '--no-compress', 'of source', 'default', 'of source'],
      ...Object.keys({ ...plain.tapes, ...compressed.tapes }).map((name) =>
        row(name, plain.tapes[name], compressed.tapes[name]),
      ),
      row('whole store', plain.build.storeBytes, compressed.build.storeBytes),
      ['build time', formatSeconds(plain.build.ms), '', formatSeconds(compressed.build.ms), ''],
    ];
    const counts = [
      ['d-nodes', 'tags', '1-index nodes', 'i-nodes'],
      [plain.dNodes, plain.tags, plain.oneIndexNodes, plain.fbIndexNodes].map(String),
    ];
    return {
      tables: [counts, sizes],
      data: { plain, compressed },
    };
  },
};
