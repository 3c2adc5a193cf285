/** Nonsense behind valid checksums. Answers may be wrong, but reading must end, in little memory. */
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { buildIndex } from '../../src/index.js';
import { encodeManifest, type Manifest, readManifest } from '../../src/storage/commit/manifest.js';
import { CHECKSUM_BYTES, pageChecksum } from '../../src/storage/pages/page.js';
import { Random } from '../helpers/random.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';
import { library } from './samples.mjs';

const CASES = Number(process.env.FUZZ_CASES ?? 200);
const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 0);
const WATCHDOG_MS = 15_000;

/** Gives the name and the new content of one file of the store. */
type Mutation = (random: Random, manifest: Manifest, folder: string) => [string, Buffer];

const mutatePages: Mutation = (random, { parts, pageSize }, folder) => {
  const { files } = parts[0];
  // A third file is the text index, which then takes all the damage.
  const { name, salt, tapes } = files[random.chance(0.1) && files.length < 3 ? 0 : files.length - 1];
  const bytes = fs.readFileSync(join(folder, name));
  const payloadSize = pageSize - CHECKSUM_BYTES;
  const weighted = Object.entries(tapes).flatMap(([tape, range]) =>
    Array(tape.endsWith('.groups') ? 5 : 1).fill(range),
  );
  const [offset, length] = random.pick(weighted.filter((range) => range[1] > 0));
  for (let left = random.pick([1, 1, 2, 8, 40]); left > 0; left--) {
    const at = offset + random.between(0, length - 1);
    const page = Math.floor(at / payloadSize);
    const payload = bytes.subarray(page * pageSize, page * pageSize + payloadSize);
    const flipped = payload[at % payloadSize] ^ (1 << random.between(0, 7));
    payload[at % payloadSize] = random.pick([0, 255, flipped, flipped, random.between(0, 255)]);
    bytes.writeUInt32LE(pageChecksum(payload, salt, page), page * pageSize + payloadSize);
  }
  return [name, bytes];
};

function slotsIn(holder: object): [Record<string, unknown>, string][] {
  return Object.entries(holder).flatMap(([key, value]) => [
    [holder, key],
    ...(typeof value === 'object' ? slotsIn(value) : []),
  ]);
}

const mutateManifest: Mutation = (random, manifest) => {
  const slots = slotsIn(manifest);
  for (const [holder, key] of random.several(1, 2, () => random.pick(slots))) {
    const near = Number(holder[key]) + random.pick([-12, -4, -1, 1, 4, 12]);
    const [other, otherKey] = random.pick(slots);
    const odd = random.pick([undefined, null, '', [], {}, -1, 0.5, 2 ** 31 - 1, 2 ** 32, 2 ** 53 - 1]);
    holder[key] = random.pick([0, near, near, structuredClone(other[otherKey]), odd]);
  }
  return ['manifest.xmltape', encodeManifest(manifest)];
};

test.for([
  ['compressed pages', mutatePages, true],
  ['uncompressed pages', mutatePages, false],
  ['the text index', mutatePages, false, true],
  ['the manifest', mutateManifest, true, true],
] as const)('nonsense in %s gives only XmlTapeErrors', async ([, mutate, compress, textIndex]) => {
  const folder = temporaryFolder();
  // The other readings never open the file of the text index.
  const isOnlyText = textIndex && mutate === mutatePages;
  // A cluster needs 64 rows to be listed in the value index.
  await buildIndex(streamOf(library('old', 70)), folder, {
    pageSize: 512,
    compress,
    textIndex,
  });
  const reader = new Worker(new URL('./fuzz-reader.mjs', import.meta.url), {
    workerData: { isOnlyText },
    resourceLimits: { maxOldGenerationSizeMb: 128 },
  });
  onTestFinished(async () => void (await reader.terminate()));
  const seen = new Set<string>();
  for (let seed = FIRST_SEED; seed < FIRST_SEED + CASES; seed++) {
    const [name, bytes] = mutate(new Random(seed), readManifest(folder), folder);
    const original = fs.readFileSync(join(folder, name));
    fs.writeFileSync(join(folder, name), bytes);
    reader.postMessage(folder);
    const [outcomes] = await once(reader, 'message', { signal: AbortSignal.timeout(WATCHDOG_MS) }).catch(
      (cause) => expect.fail(`seed ${seed} hung or ran out of memory: ${cause}`),
    );
    expect(
      outcomes.filter((outcome) => outcome.startsWith('fault')),
      `seed ${seed}`,
    ).toEqual([]);
    for (const outcome of outcomes) seen.add(outcome);
    fs.writeFileSync(join(folder, name), original);
  }
  expect([...seen]).toEqual(expect.arrayContaining(['ok', 'STORE_DAMAGED']));
});
