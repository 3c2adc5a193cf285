import { expect, onTestFinished, test, vi } from 'vitest';
import { type EventBatch, EventSender, newEventRing } from '../../src/build/threads/event-ring.js';

test('a sender that is woken while the ring is still full waits again', () => {
  const ring = newEventRing();
  let waits = 0;
  const wait = vi.spyOn(Atomics, 'wait').mockImplementation(() => {
    if (++waits === 3) ring.taken[0]++;
    return 'ok';
  });
  onTestFinished(() => wait.mockRestore());
  const sender = new EventSender(ring, () => {});
  for (let slot = 0; slot < 3; slot++) sender.flush();
  waits = ring.taken[0] = 0;
  sender.flush();
  expect(ring.taken[0]).toBe(1);
});

test('a name is sent once, however often the scanner asks for it', () => {
  const batches: EventBatch[] = [];
  const sender = new EventSender(newEventRing(), (batch) => batches.push(batch));
  const tags = ['urn:1', 'urn:2', 'urn:1', 'urn:2'].map((uri) => sender.tagId('element', uri, 'a'));
  sender.flush();
  expect([tags, batches[0].names.length]).toEqual([[0, 1, 0, 1], 2]);
});
