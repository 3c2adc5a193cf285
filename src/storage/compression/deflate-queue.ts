/*
 * Compresses units on other threads while the caller goes on, and hands them back in order. The units wait in a
 * ring of slots in shared memory. A caller that finds the ring full compresses a unit itself, so the work is
 * balanced, and it gets done even if no other thread ever starts.
 */
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../support/package-files.js';
import { deflateUnit } from './deflate-tape.js';

const WORKER_PATH = 'storage/compression/deflate-worker.js';
const SLOTS = 64;
/** DEFLATE adds less than this to a unit that it cannot shrink. */
const GROWTH_BYTES = 4096;
/** A thread that has held one unit for this long is taken to have died. */
const PATIENCE_MS = 2000;

// These are the words that the threads share. The first two count units, and the lists have a word for each slot.
const SUBMITTED = 0;
const CLAIMED = 1;
const INPUT_LENGTHS = 2;
/** A length here is 0 until the unit is compressed. */
const OUTPUT_LENGTHS = INPUT_LENGTHS + SLOTS;

export interface Ring {
  readonly words: Int32Array;
  /** Each slot has `unitBytes` for its input, and then room for its output. */
  readonly bytes: Uint8Array;
  readonly unitBytes: number;
  readonly level: number;
}

function inputStart({ unitBytes }: Ring, slot: number): number {
  return slot * (unitBytes * 2 + GROWTH_BYTES);
}

function inputOf(ring: Ring, slot: number): Uint8Array {
  const start = inputStart(ring, slot);
  return ring.bytes.subarray(start, start + Atomics.load(ring.words, INPUT_LENGTHS + slot));
}

/** Compresses the oldest unit that no thread has claimed, and returns false if there is none. */
function compressNext(ring: Ring): boolean {
  const { words } = ring;
  const unit = Atomics.load(words, CLAIMED);
  if (unit === Atomics.load(words, SUBMITTED)) return false;
  if (Atomics.compareExchange(words, CLAIMED, unit, unit + 1) !== unit) return true;
  const slot = unit % SLOTS;
  const output = deflateUnit(inputOf(ring, slot), ring.level);
  ring.bytes.set(output, inputStart(ring, slot) + ring.unitBytes);
  Atomics.store(words, OUTPUT_LENGTHS + slot, output.length);
  Atomics.notify(words, OUTPUT_LENGTHS + slot);
  return true;
}

/** This is the whole life of a compressing thread. */
export function serveRing(ring: Ring): never {
  for (;;) {
    const submitted = Atomics.load(ring.words, SUBMITTED);
    if (!compressNext(ring)) Atomics.wait(ring.words, SUBMITTED, submitted);
  }
}

export class DeflateQueue {
  private readonly ring: Ring;
  private readonly use: (compressed: Uint8Array) => void;
  private readonly workers: Worker[] = [];
  private submitted = 0;
  private collected = 0;
  /** Once a thread has failed to answer, it might still write to its slot, so no slot is used again. */
  private isAbandoned = false;

  /** `use` gets each compressed unit, which holds only during the call. */
  constructor(unitBytes: number, level: number, threads: number, use: (compressed: Uint8Array) => void) {
    this.use = use;
    this.ring = {
      words: new Int32Array(new SharedArrayBuffer((OUTPUT_LENGTHS + SLOTS) * 4)),
      bytes: new Uint8Array(new SharedArrayBuffer(SLOTS * (unitBytes * 2 + GROWTH_BYTES))),
      unitBytes,
      level,
    };
    try {
      while (this.workers.length < threads) {
        const worker = new Worker(packageFile(WORKER_PATH), { workerData: this.ring, execArgv: [] });
        // The caller does the work of a thread that fails, so the result is the same.
        worker.on('error', () => {}).unref();
        this.workers.push(worker);
      }
    } catch {
      // A bundled copy has no worker, and a process may be denied threads. The caller's thread does the work.
    }
  }

  add(unit: Uint8Array): void {
    const { ring } = this;
    if (this.submitted - this.collected === SLOTS) this.collectOldest();
    if (this.isAbandoned) {
      this.finish();
      this.use(deflateUnit(unit, ring.level));
      return;
    }
    const slot = this.submitted++ % SLOTS;
    ring.bytes.set(unit, inputStart(ring, slot));
    Atomics.store(ring.words, INPUT_LENGTHS + slot, unit.length);
    Atomics.store(ring.words, OUTPUT_LENGTHS + slot, 0);
    Atomics.store(ring.words, SUBMITTED, this.submitted);
    Atomics.notify(ring.words, SUBMITTED, 1);
  }

  /** Hands back all the units that are left, and stops the threads. */
  finish(): void {
    while (this.collected < this.submitted) this.collectOldest();
    this.stop();
  }

  stop(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
  }

  private collectOldest(): void {
    const { ring } = this;
    const slot = this.collected++ % SLOTS;
    const length = (): number => Atomics.load(ring.words, OUTPUT_LENGTHS + slot);
    while (length() === 0 && !this.isAbandoned) {
      if (!compressNext(ring))
        this.isAbandoned = Atomics.wait(ring.words, OUTPUT_LENGTHS + slot, 0, PATIENCE_MS) === 'timed-out';
    }
    const start = inputStart(ring, slot) + ring.unitBytes;
    this.use(
      length() === 0
        ? deflateUnit(inputOf(ring, slot), ring.level)
        : ring.bytes.subarray(start, start + length()),
    );
  }
}
