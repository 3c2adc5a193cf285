/*
 * Inflates the units that a long scan will soon need, on one helper thread. The compressed units wait in slots of
 * shared memory. The helper takes the latest that was offered, while the scan inflates those that it reaches first.
 * The scan never waits for the helper, so it gives the same result if no thread ever starts.
 */

import { packageFile } from '../../support/package-files.js';
import { inflateUnit } from './inflate.js';

const WORKER_PATH = 'storage/compression/inflate-worker.js';
export const SLOTS = 64;
/** Each slot has this much room for its input, and as much for its output. */
const ROOM_BYTES = 68 << 10;
/** The helper ends when it has had no work for this long, and a later scan starts another. */
const IDLE_MS = 1000;

// These are the words that the threads share. The lists have a word for each slot.
const OFFERS = 0;
const LATEST_SLOT = 1;
const HAS_ENDED = 2;
const STATES = 3;
const INPUT_LENGTHS = STATES + SLOTS;
const OUTPUT_LENGTHS = INPUT_LENGTHS + SLOTS;

// These are the states of a slot. Only the helper may touch a slot that is TAKEN.
const UNUSED = 0;
const OFFERED = 1;
const TAKEN = 2;
const INFLATED = 3;

export interface Slots {
  readonly words: Int32Array;
  readonly bytes: Uint8Array;
}

function inputOf({ words, bytes }: Slots, slot: number): Uint8Array {
  return bytes.subarray(slot * 2 * ROOM_BYTES, slot * 2 * ROOM_BYTES + words[INPUT_LENGTHS + slot]);
}

function outputOf({ words, bytes }: Slots, slot: number): Uint8Array {
  const start = (slot * 2 + 1) * ROOM_BYTES;
  return bytes.subarray(start, start + words[OUTPUT_LENGTHS + slot]);
}

/** Returns false if no unit is on offer. */
function inflateLatest(slots: Slots): boolean {
  const { words } = slots;
  for (let back = 0, latest = Atomics.load(words, LATEST_SLOT); back < SLOTS; back++) {
    const slot = (latest + SLOTS - back) % SLOTS;
    if (Atomics.compareExchange(words, STATES + slot, OFFERED, TAKEN) !== OFFERED) continue;
    const isSound = inflateUnit(inputOf(slots, slot), outputOf(slots, slot));
    Atomics.store(words, STATES + slot, isSound ? INFLATED : UNUSED);
    return true;
  }
  return false;
}

/** This is the whole life of the helper. */
export function serveSlots(slots: Slots): void {
  const { words } = slots;
  for (let isIdle = false; !isIdle; ) {
    const offers = Atomics.load(words, OFFERS);
    isIdle = !inflateLatest(slots) && Atomics.wait(words, OFFERS, offers, IDLE_MS) === 'timed-out';
  }
  Atomics.store(words, HAS_ENDED, 1);
}

export class InflateHelper {
  private readonly slots: Slots = {
    words: new Int32Array(new SharedArrayBuffer((OUTPUT_LENGTHS + SLOTS) * 4)),
    bytes: new Uint8Array(new SharedArrayBuffer(SLOTS * 2 * ROOM_BYTES)),
  };
  /** These tell which unit of which tape each slot has. */
  private readonly tapes: (symbol | undefined)[] = new Array(SLOTS).fill(undefined);
  private readonly units: Float64Array = new Float64Array(SLOTS);

  constructor() {
    this.startThread();
  }

  /** Offers a unit that inflates to `length` bytes. The offer is dropped if its slot is busy. */
  offer(tape: symbol, unit: number, stored: Uint8Array, length: number): void {
    const { words } = this.slots;
    const slot = unit % SLOTS;
    if (Math.max(stored.length, length) > ROOM_BYTES || this.withdraw(slot) === TAKEN) return;
    words[INPUT_LENGTHS + slot] = stored.length;
    words[OUTPUT_LENGTHS + slot] = length;
    inputOf(this.slots, slot).set(stored);
    this.tapes[slot] = tape;
    this.units[slot] = unit;
    Atomics.store(words, STATES + slot, OFFERED);
    Atomics.store(words, LATEST_SLOT, slot);
    Atomics.add(words, OFFERS, 1);
    Atomics.notify(words, OFFERS);
    if (Atomics.exchange(words, HAS_ENDED, 0) === 1) this.startThread();
  }

  /** Fills `target` with a unit's bytes. It returns false if the unit is not on offer, or is damaged. */
  collect(tape: symbol, unit: number, target: Uint8Array): boolean {
    const { slots } = this;
    const slot = unit % SLOTS;
    if (this.tapes[slot] !== tape || this.units[slot] !== unit) return false;
    if (this.withdraw(slot) !== INFLATED) return inflateUnit(inputOf(slots, slot), target);
    target.set(outputOf(slots, slot));
    return true;
  }

  /** Takes back a slot's offer if the helper has not taken it, and returns the state that the slot had. */
  private withdraw(slot: number): number {
    return Atomics.compareExchange(this.slots.words, STATES + slot, OFFERED, UNUSED);
  }

  private startThread(): void {
    // These modules take longer to load than most queries take to run.
    if (process.getBuiltinModule('node:os').availableParallelism() < 2) return;
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    try {
      // The helper prints nothing, and streams of its own keep it from opening those of the process.
      const options = { workerData: this.slots, execArgv: [], stdout: true, stderr: true };
      new Worker(packageFile(WORKER_PATH), options).on('error', () => {}).unref();
    } catch {
      // A bundled copy has no worker, and a process may be denied threads. The scan then inflates every unit.
    }
  }
}

let helper: InflateHelper | undefined;

/** All the stores of a thread share one helper. */
export function inflateHelper(): InflateHelper {
  helper ??= new InflateHelper();
  return helper;
}
