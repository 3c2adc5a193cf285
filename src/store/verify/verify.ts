import { XmlTapeError } from '../../errors.js';
import type { Tree } from '../../query/nodes/tree.js';
import type { Catalog } from '../catalog.js';
import type { VerifyReport } from '../types.js';
import { checkFbIndex } from './fb-index.js';
import { BrokenInvariant } from './invariant.js';
import { checkNodes } from './nodes.js';
import { damagedPages } from './pages.js';
import { checkValues } from './values.js';

const MAX_PROBLEMS_PER_FILE = 100;

export function verifyStore({ parts, manifest }: Catalog): VerifyReport {
  const report: VerifyReport = { pages: 0, problems: [] };
  for (const { tree } of parts) {
    const { entry, files } = tree.part.files;
    const problemsBefore = report.problems.length;
    for (const [index, file] of files.entries()) {
      report.pages += entry.files[index].pages;
      let count = 0;
      for (const problem of damagedPages(file.descriptor, entry.files[index], manifest.pageSize)) {
        if (++count <= MAX_PROBLEMS_PER_FILE) report.problems.push(`${file.path}: ${problem}`);
      }
      if (count > MAX_PROBLEMS_PER_FILE)
        report.problems.push(`${file.path}: ${count - MAX_PROBLEMS_PER_FILE} more pages are damaged`);
    }
    const broken = report.problems.length === problemsBefore && brokenInvariant(tree);
    if (broken) report.problems.push(`${files[files.length - 1].path}: ${broken}`);
  }
  return report;
}

/** Only the first, since each check relies on those before it. */
function brokenInvariant(tree: Tree): string | undefined {
  try {
    checkNodes(tree.part);
    checkValues(tree);
    checkFbIndex(tree.part);
    return undefined;
  } catch (error) {
    if (
      error instanceof BrokenInvariant ||
      (error instanceof XmlTapeError && error.code === 'STORE_DAMAGED')
    ) {
      return error.message.split('\n')[0];
    }
    throw error;
  }
}
