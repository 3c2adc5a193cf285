/** Divides a list of files among shards. The result depends only on the files' names, order and sizes. */

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type { ShardRecord } from '../../storage/commit/manifest.js';
import { XmlTapeError } from '../../support/errors.js';
import type { Shard } from '../../support/shard.js';
import type { NamedInput } from './inputs.js';
import { unreadableFile } from './read-file.js';

export interface Share {
  readonly inputs: NamedInput[];
  readonly record: ShardRecord;
}

/**
 * Lays the files end to end, cuts that length into equal shares, and gives each file to the share that holds
 * its middle. A share thus differs from the mean by at most the size of the largest file. With `skipBad`, a
 * missing file counts as empty, and the shard that gets it reports it.
 */
export function shareOf(inputs: readonly NamedInput[], shard: Shard, skipBad: boolean): Share {
  const sizes = inputs.map((input) => sizeOf(input, skipBad));
  const hash = createHash('sha256');
  for (const [file, { name }] of inputs.entries()) hash.update(`${name}\0${sizes[file]}\0`);
  // The extra byte gives an empty file a middle that is before the end.
  const lengths = sizes.map((size) => BigInt(size + 1));
  const total = lengths.reduce((sum, length) => sum + length, 0n);
  const share: NamedInput[] = [];
  let start = 0n;
  for (const [file, length] of lengths.entries()) {
    const sharesBefore = ((2n * start + length) * BigInt(shard.count)) / (2n * total);
    if (Number(sharesBefore) === shard.index - 1) share.push(inputs[file]);
    start += length;
  }
  return { inputs: share, record: { ...shard, inputs: hash.digest('hex').slice(0, 32) } };
}

function sizeOf({ name, input, isOnce, size }: NamedInput, skipBad: boolean): number {
  if (size !== undefined) return size;
  if (typeof input !== 'string' || isOnce) {
    throw new XmlTapeError(
      'INVALID_ARGUMENT',
      `${name} is a stream, and only files can be divided among shards\n` +
        'Give files or folders, or index the stream without --shard.',
    );
  }
  try {
    return fs.statSync(input).size;
  } catch (error) {
    if (skipBad) return 0;
    throw unreadableFile(input, error);
  }
}
