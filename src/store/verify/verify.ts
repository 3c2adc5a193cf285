import type { Tree } from '../../query/nodes/tree.js';
import { type VerifyReport, verifyPages } from '../../storage/commit/verify-pages.js';
import { XmlTapeError } from '../../support/errors.js';
import type { Catalog } from '../catalog.js';
import { checkContent } from './content.js';
import { checkFbIndex } from './fb-index.js';
import { BrokenInvariant } from './invariant.js';
import { checkNodes } from './nodes.js';
import { checkByReparsing } from './reparse.js';
import { checkTextIndex } from './text-index.js';
import { checkValues } from './values.js';

/** Checks every page's checksum, and then each part's indexes against its text. */
export function verifyStore({ parts, savedResults }: Catalog): VerifyReport {
  const report: VerifyReport = { pages: 0, problems: [] };
  for (const { tree } of parts) {
    const { files } = tree.part;
    const broken = verifyPages(files, report) && brokenInvariant(tree);
    if (broken) report.problems.push(`${files.files[files.files.length - 1].path}: ${broken}`);
  }
  const saved: VerifyReport = { pages: 0, problems: savedResults.problem ? [savedResults.problem] : [] };
  if (savedResults.files) verifyPages(savedResults.files, saved);
  report.pages += saved.pages;
  for (const problem of saved.problems)
    report.problems.push(`${problem} (it holds only saved results: tune with a workload to replace it)`);
  return report;
}

/** Describes the first broken invariant. It stops there, because each check relies on those before it. */
function brokenInvariant(tree: Tree): string | undefined {
  try {
    checkNodes(tree.part);
    if (tree.part.columns) checkValues(tree.part, tree.part.columns);
    checkContent(tree.part);
    checkByReparsing(tree.part);
    checkFbIndex(tree.part);
    checkTextIndex(tree.part);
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
