import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { deflateUnit } from '../../src/storage/compression/deflate-tape.js';
import { inflateUnit } from '../../src/storage/compression/inflate.js';
import { InflateHelper, SLOTS } from '../../src/storage/compression/inflate-ahead.js';

const textOf = (unit: number) => `unit ${unit} `.repeat(1000);

function collected(helper: InflateHelper, tape: symbol, unit: number) {
  const target = Buffer.alloc(textOf(unit).length);
  return helper.collect(tape, unit, target) ? target.toString() : undefined;
}

test('a unit comes back the same whichever thread inflates it, and only for its own tape', async () => {
  const [helper, tape] = [new InflateHelper(), Symbol()];
  for (let unit = 0; unit < SLOTS * 6; unit++) {
    helper.offer(tape, unit, deflateUnit(Buffer.from(textOf(unit)), 1), textOf(unit).length);
    if (unit % SLOTS < SLOTS - 1) continue;
    // The first units are collected before the thread can have started, and the later ones after it has.
    if (unit > SLOTS) await sleep(60);
    for (let offered = unit + 1 - SLOTS; offered <= unit; offered++) {
      expect(collected(helper, Symbol(), offered)).toBeUndefined();
      // An offer is dropped if the thread is still busy in its slot.
      expect([textOf(offered), undefined]).toContain(collected(helper, tape, offered));
    }
    if (unit < SLOTS) expect(collected(helper, tape, 0)).toBe(textOf(0));
  }
  expect(collected(helper, tape, 0)).toBeUndefined();
});

test('a unit that is damaged or of the wrong length is refused, and the next is not', () => {
  const stored = deflateUnit(Buffer.from(textOf(1)), 1);
  const { length } = textOf(1);
  const cases = [
    [Buffer.from('not deflated'), length],
    [stored.subarray(0, -1), length],
    [stored, length - 1],
    [stored, length + 1],
    [stored, 10],
  ] as const;
  for (const [bytes, claimed] of cases) {
    expect(inflateUnit(bytes, Buffer.alloc(claimed))).toBe(false);
    const target = Buffer.alloc(length);
    expect([inflateUnit(stored, target), target.toString()]).toEqual([true, textOf(1)]);
  }
});
