import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { deflateUnit } from '../../src/storage/compression/deflate-tape.js';
import { InflateHelper, SLOTS } from '../../src/storage/compression/inflate-ahead.js';

const textOf = (unit: number) => `unit ${unit} `.repeat(1000);

test('a unit comes back the same whichever thread inflates it, and only for its own tape', async () => {
  const [helper, tape] = [new InflateHelper(), Symbol()];
  for (let unit = 0; unit < SLOTS * 6; unit++) {
    helper.offer(tape, unit, deflateUnit(Buffer.from(textOf(unit)), 1), textOf(unit).length);
    if (unit % SLOTS < SLOTS - 1) continue;
    // The first units are collected before the thread can have started, and the later ones after it has.
    if (unit > SLOTS) await sleep(60);
    for (let offered = unit + 1 - SLOTS; offered <= unit; offered++) {
      expect(helper.collect(Symbol(), offered)).toBeUndefined();
      // An offer is dropped if the thread is still busy in its slot.
      expect([textOf(offered), undefined]).toContain(helper.collect(tape, offered)?.toString());
    }
    if (unit < SLOTS) expect(helper.collect(tape, 0)?.toString()).toBe(textOf(0));
  }
  expect(helper.collect(tape, 0)).toBeUndefined();
});

test('a damaged unit gives nothing', () => {
  const [helper, tape] = [new InflateHelper(), Symbol()];
  helper.offer(tape, 0, Buffer.from('not deflated'), 100);
  helper.offer(tape, 1, deflateUnit(Buffer.from('short'), 1), 100);
  expect([helper.collect(tape, 0), helper.collect(tape, 1)]).toEqual([undefined, undefined]);
});
