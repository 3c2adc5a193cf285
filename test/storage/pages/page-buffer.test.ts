import { expect, test } from 'vitest';
import { writeAndOpen } from '../../helpers/scratch.js';

const PAYLOAD = 508;
const bytes = Uint8Array.from({ length: PAYLOAD * 200 }, (_, index) => index % 251);

async function tapeBehind(bufferPages: number) {
  const { files, buffer } = await writeAndOpen((file) => {
    file.append(bytes);
    file.endTape('bytes');
  }, bufferPages);
  return { tape: files.tape('bytes'), buffer };
}

test('the least recently used page is the one replaced', async () => {
  const { tape, buffer } = await tapeBehind(4);
  const misses = [10, 20, 30, 40, 10, 50, 10, 30, 20, 40].map((page) => {
    const before = buffer.physicalReads;
    const address = tape.address(page * PAYLOAD);
    expect(buffer.bytes[address]).toBe(bytes[page * PAYLOAD]);
    return buffer.physicalReads - before;
  });
  expect(misses).toEqual([1, 1, 1, 1, 0, 1, 0, 0, 1, 1]);
  expect(buffer.logicalReads).toBe(10);
});

test('a scan reads ahead, and reads each page once', async () => {
  const { tape, buffer } = await tapeBehind(256);
  for (let page = 0; page < 20; page++) tape.address(page * PAYLOAD);
  expect(buffer.physicalReads).toBeGreaterThan(20);
  expect(tape.read(0, bytes.length).equals(bytes)).toBe(true);
  expect(buffer.physicalReads).toBe(200);
});

test('a read outside the tape is damage, not data from the next', async () => {
  const { tape } = await tapeBehind(4);
  expect(() => tape.read(5, bytes.length + 1)).toThrow(expect.objectContaining({ code: 'STORE_DAMAGED' }));
});
