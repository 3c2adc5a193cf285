import type { QueryStats } from '../../index.js';
import { formatBytes, shellPath } from '../../support/format.js';
import { hasTextIndex } from './read-store.js';

/** Searching this much compressed text takes about a tenth of a second. */
const SLOW_SCAN_BYTES = 20e6;

/** Suggests a text index after a long scan. `rebuild` also suits the store of a file, which stays in use for it. */
export function textIndexHint(
  storePath: string,
  { unindexedBytes = 0 }: Pick<QueryStats, 'unindexedBytes'>,
  scanner = 'contains()',
): string | undefined {
  if (unindexedBytes < SLOW_SCAN_BYTES) return undefined;
  const command = `xmltape rebuild ${shellPath(storePath)} --text-index`;
  const advice = hasTextIndex(storePath)
    ? "The store's text index lacks some parts, or is from a Node with another version of Unicode. Renew it"
    : 'A text index finds words without a scan';
  return `${scanner} scanned ${formatBytes(unindexedBytes)} of text. ${advice}:\n  ${command}`;
}
