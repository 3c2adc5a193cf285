import { XmlTapeError } from '../../../../support/errors.js';
import { hasRoomFor, heapLimit } from '../../../../support/heap.js';

const MB = 2 ** 20;
const BYTES_PER_CHECK = 2 * MB;
/** The assumed size of a term, a sort key or a row of ids on the heap, apart from any text. */
const OBJECT_BYTES = 200;

/** Stops a query that keeps too much in memory, before the JavaScript engine would end the process. */
export class MemoryGuard {
  private inArrays = 0;
  private sinceCheck = 0;

  /** Counts bytes in typed arrays. They lie outside the heap, and may take as much again as its limit. */
  holdInArrays(bytes: number): void {
    this.inArrays += bytes;
    if (this.inArrays > BYTES_PER_CHECK && this.inArrays > heapLimit()) throw outOfMemory();
  }

  /** Reports an object with so many characters of text. It may soon be garbage, so the heap is measured. */
  holdObject(characters = 0): void {
    this.sinceCheck += OBJECT_BYTES + 2 * characters;
    if (this.sinceCheck < BYTES_PER_CHECK) return;
    if (!hasRoomFor(this.sinceCheck)) throw outOfMemory();
    this.sinceCheck = 0;
  }
}

function outOfMemory(): XmlTapeError {
  return new XmlTapeError(
    'LIMIT_EXCEEDED',
    `the query needs more than ${Math.round(heapLimit() / MB)} MB of memory to sort, group or join its rows\n` +
      'Narrow it, or allow more memory with NODE_OPTIONS=--max-old-space-size=MB.',
  );
}
