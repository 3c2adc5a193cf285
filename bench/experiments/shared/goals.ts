import { isFullSize } from '../../report/target.js';
import type { Workbench } from '../../workbench.js';

export type QuerySet = 'structural' | 'value and navigation' | 'all';

export interface SpeedGoal {
  geometricMean: number;
  minimum?: number;
}

/** How many times faster than the fastest peer xmltape should be, by the document's shape. */
export const SPEED_GOALS: Readonly<Record<string, Partial<Record<QuerySet, SpeedGoal>>>> = {
  xmark: {
    structural: { geometricMean: 40, minimum: 5 },
    'value and navigation': { geometricMean: 5, minimum: 1 },
  },
  dblp: { structural: { geometricMean: 40 }, all: { geometricMean: 40 } },
  treebank: { structural: { geometricMean: 5 }, all: { geometricMean: 5 } },
};

export const GOALS = {
  plannerOverBest: 1.25,
  basexBuildOverOurs: 2,
  commandOverBareNode: 1.75,
  storeOverSource: 1.57,
  compressedStoreOverSource: 1,
  buildMemoryBytes: 512e6,
  streamMemoryBytes: 256e6,
  tenfoldBuildTime: 13,
  manyFilesOverOne: 2,
  addedOverFresh: 2,
  xmlstarletOverExport: 5,
  workloadGain: 10,
  missOverNoCache: 1.1,
  tunedFirstAnswer: 20,
  oxigraphOverOurs: 3,
  savingOverPlain: 0.76,
  matchFirstOverChosen: 2,
  tenfoldUpdateTime: 2,
} as const;

/** The document that a goal is set for, unless it names another: XMark at about factor 1. */
export function isReferenceDocument({ dataset, bytes }: Workbench): boolean {
  return dataset.shape?.name === 'xmark' && isFullSize(bytes);
}
