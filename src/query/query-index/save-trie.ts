import { TableWriter } from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { packIds } from './packed-ids.js';
import type { ResultTrie } from './result-trie.js';
import { encodeValue, IS_BIG_ENDIAN, TRIE, TRIE_BYTES } from './saved-trie.js';

/** Writes the trie to tapes, in the layout that saved-trie.ts describes. */
export function saveTrie({ root }: ResultTrie, file: TapeFileWriter, scratch: Scratch): void {
  const table = new TableWriter(scratch, TRIE);
  const { firstChild, label, value, ids } = table.columns;
  const queue = [root];
  for (const node of queue) {
    firstChild.push(queue.length);
    const children = [...(node.children?.values() ?? [])].sort((a, b) => (a.label < b.label ? -1 : 1));
    for (const child of children) queue.push(child);
    label.push(file.tapeBytes);
    file.append(Buffer.from(node.label, 'utf16le'));
    value.push(file.tapeBytes);
    if (node.result) file.append(Buffer.from(encodeValue(node.result), 'utf16le'));
    ids.push(file.tapeBytes);
    const kept = node.result?.ids;
    if (kept) {
      const bytes = Buffer.from((kept instanceof Int32Array ? packIds(kept) : kept.slice()).buffer);
      file.append(IS_BIG_ENDIAN ? bytes.swap16() : bytes);
    }
  }
  firstChild.push(queue.length);
  label.push(file.tapeBytes);
  file.endTape(TRIE_BYTES);
  table.writeTo(file);
}
