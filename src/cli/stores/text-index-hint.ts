import type { QueryStats } from '../../index.js';
import { formatBytes } from '../../support/format.js';

/** Searching this much compressed text takes about a tenth of a second. */
const SLOW_SCAN_BYTES = 20e6;

export function quotedForShell(path: string): string {
  const operand = path.startsWith('-') ? `./${path}` : path;
  if (/^[\w@+:,./-]+$/.test(operand)) return operand;
  return process.platform === 'win32' ? `"${operand}"` : `'${operand.replaceAll("'", "'\\''")}'`;
}

/** Suggests a text index after a long scan. `rebuild` also suits the store of a file, which stays in use for it. */
export function textIndexHint(
  storePath: string,
  { unindexedBytes = 0 }: QueryStats,
  scanner = 'contains()',
): string | undefined {
  if (unindexedBytes < SLOW_SCAN_BYTES) return undefined;
  const command = `xmltape rebuild ${quotedForShell(storePath)} --text-index`;
  return `${scanner} scanned ${formatBytes(unindexedBytes)} of text. A text index finds words without a scan:\n  ${command}`;
}
