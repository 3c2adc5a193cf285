import { formatMegabytes, formatRatio, formatSeconds } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtLeast, ratioAtMost, type Target } from '../report/target.js';
import type { Workbench } from '../workbench.js';
import { type DatasetExperiment, versionsOf } from './shared/experiment.js';
import { GOALS, isReferenceDocument, STORE_GOALS } from './shared/goals.js';

export const build: DatasetExperiment = {
  name: 'build',
  title: 'Building or loading',
  async run(workbench: Workbench): Promise<Findings> {
    const ours = (await workbench.store()).build;
    const peers = await workbench.peers();
    const engines = [{ name: 'xmltape', ...ours }, ...peers.map(({ name, build }) => ({ name, ...build }))];
    const rows = engines.map(({ name, ms, peakMemoryBytes, storeBytes }) => [
      name,
      formatSeconds(ms),
      formatMegabytes(peakMemoryBytes),
      storeBytes === undefined ? 'in memory' : formatMegabytes(storeBytes),
      formatRatio(storeBytes && storeBytes / workbench.bytes),
      formatRatio(ms / ours.ms),
    ]);
    const basex = engines.find(({ name }) => name === 'basex');
    const storeGoal = STORE_GOALS[workbench.dataset.family ?? ''];
    const targets: Target[] = [];
    if (storeGoal) {
      const share = ours.storeBytes / workbench.bytes;
      targets.push(ratioAtMost('store against source', share, storeGoal, isFullSize(workbench.bytes)));
    }
    if (basex) {
      const measure = "build, speed against BaseX's CREATE DB";
      targets.push(
        ratioAtLeast(measure, basex.ms / ours.ms, GOALS.basexBuildOverOurs, isReferenceDocument(workbench)),
      );
    }
    return {
      tables: [[['engine', 'time', 'peak memory', 'store', 'store/source', 'time/xmltape'], ...rows]],
      notes: workbench.absences,
      targets,
      data: { sourceBytes: workbench.bytes, engines },
      versions: versionsOf(peers),
    };
  },
};
