import type { Settings } from '../../workbench.js';
import type { LargeExperiment, SourcedFindings } from '../shared/experiment.js';
import { manyFiles } from './many-files.js';
import { successiveAdds } from './successive-adds.js';

export const collections: LargeExperiment = {
  name: 'collections',
  title: 'Many files in one store',
  datasets: ['dblp'],
  async run(_dataset: string, settings: Settings): Promise<SourcedFindings> {
    const files = await manyFiles(settings);
    const adds = await successiveAdds(settings);
    return {
      source: `generated with seed ${settings.recipe.seed}`,
      tables: [...files.tables, ...adds.tables],
      notes: adds.notes,
      targets: [files, adds].flatMap(({ targets = [] }) => targets),
      data: { manyFiles: files.data, successiveAdds: adds.data },
      failures: [files, adds].flatMap(({ failures = [] }) => failures),
    };
  },
};
