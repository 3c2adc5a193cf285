import { isFullSize } from '../../report/target.js';
import type { Workbench } from '../../workbench.js';

/** The most that the default store may take, as a share of the source, by the family of the data set. */
export const STORE_GOALS: Readonly<Record<string, number>> = {
  osm: 0.5,
  dblp: 0.6,
  xmark: 0.7,
  wikipedia: 0.4,
};

export const GOALS = {
  plannerOverBest: 1.25,
  basexBuildOverOurs: 2,
  indexOverPugixml: 2,
  indexOverXmllint: 1,
  commandOverBareNode: 1.75,
  osmCommandOverBareNode: 3,
  buildMemoryBytes: 512e6,
  splitMemoryBytes: 1e9,
  streamMemoryBytes: 256e6,
  tenfoldTime: 13,
  manyFilesOverOne: 2,
  multiOverOneRoot: 2,
  twoThreadsOverOne: 1.6,
  pipeOverPacked: 1,
  pipeOverBzip2: 1.3,
  tenfoldPackedMemory: 1.25,
  addedOverFresh: 2,
  xmlstarletOverExport: 5,
  xmlstarletOverOsmExport: 20,
  xmlstarletOverFirstExport: 1,
  lookupOverPlain: 3,
  exportMemoryBytes: 512e6,
  xmllintOverScan: 1,
  pugixmlOverContains: 5,
  pugixmlOverXmarkContains: 10,
  fts5OverSearch: 1,
  textIndexOverSource: 0.4,
  textBuildOverPlain: 3,
  workloadGain: 10,
  missOverNoCache: 1.1,
  tunedFirstAnswer: 20,
  xqueryOverPeers: 5,
  xqueryCommandMs: 5000,
  tenfoldJoinTime: 15,
  oxigraphOverOurs: 5,
  oxigraphOverOurWorst: 0.8,
  rdfCommandOverBareNode: 2.5,
  savingOverPlain: 0.76,
  matchFirstOverChosen: 2,
  tenfoldUpdateTime: 2,
} as const;

/** The document that a goal is set for, unless it names another: XMark at about factor 1. */
export function isReferenceDocument({ dataset, bytes }: Workbench): boolean {
  return dataset.family === 'xmark' && isFullSize(bytes);
}
