/** Checks a part's text index, if it has one, against the words of its text. */

import { SplitContent } from '../../tapes/content/split-content.js';
import type { Part } from '../../tapes/part.js';
import { fold } from '../../tapes/text/fold.js';
import { TERMS_PER_GROUP } from '../../tapes/text/layout.js';
import { PartWords } from '../../tapes/text/part-words.js';
import { PostingCursor } from '../../tapes/text/postings.js';
import { storedTextIndexOf, type TextIndex } from '../../tapes/text/text-index.js';
import { TrigramWriter } from '../../tapes/text/trigrams.js';
import { hashBytes } from '../../xml/bytes/byte-hash.js';
import { BrokenInvariant, must, Tally } from './invariant.js';

const WORD_LIMIT = 2 ** 32;

export function checkTextIndex(part: Part): void {
  const index = storedTextIndexOf(part);
  if (!index || !(part.content instanceof SplitContent)) return;
  try {
    const occurrences = new Tally();
    checkWords(part, part.content, index, occurrences);
    checkTerms(index, occurrences);
    must(occurrences.isBalanced, 'postings', 0, 'the lists hold exactly the words of the text');
  } catch (error) {
    if (index.isOfThisUnicode || !(error instanceof BrokenInvariant)) throw error;
    throw new BrokenInvariant(
      `${error.message} (the text index was made with another version of Unicode: rebuild renews it)`,
    );
  }
}

function checkWords({ nodes }: Part, { text }: SplitContent, index: TextIndex, occurrences: Tally): void {
  const { before, offset } = index.words;
  let node = 0;
  let sample = 0;
  const words = new PartWords(nodes, text, {
    addWordsBefore: (count) =>
      must(before.get(node) === count, 'words', node++, 'it counts the words before its node'),
    addSample: (start) =>
      must(offset.get(sample) === start, 'words', sample++, 'an offset is that of its word'),
    addOccurrence: (spelling, from, to, position) =>
      occurrences.add(hashBytes(spelling, from, to), position | 0, (position / WORD_LIMIT) | 0, 1),
  });
  while (words.step());
}

function checkTerms({ vocabulary, postings }: TextIndex, occurrences: Tally): void {
  const cursor = new PostingCursor(postings);
  const filter = vocabulary.trigrams;
  let filterBytes = 0;
  const trigrams = new TrigramWriter({
    append: (bytes, from, to) => {
      const stored = filter.read(filterBytes, filterBytes + to - from);
      must(
        stored.equals(bytes.subarray(from, to)),
        'trigrams',
        filterBytes,
        'the filter is that of the terms',
      );
      filterBytes += to - from;
    },
  });
  let previousKey = Buffer.alloc(0);
  for (let first = 0; first < vocabulary.length; first += TERMS_PER_GROUP) {
    const { bytes, from, to } = vocabulary.group(first / TERMS_PER_GROUP);
    const group = Buffer.from(bytes.subarray(from, to));
    const spellings = group.toString().split('\0').slice(1, -1);
    const isWhole = spellings.length === Math.min(TERMS_PER_GROUP, vocabulary.length - first);
    must(
      isWhole && group[0] === 0 && group[group.length - 1] === 0,
      'terms',
      first,
      'a group holds all its terms',
    );
    trigrams.addGroup(group, group.length);
    for (const [place, spelling] of spellings.entries()) {
      const key = Buffer.from(`${fold(spelling)}\0${spelling}`);
      must(key.compare(previousKey) > 0, 'terms', first + place, 'terms are sorted by their folded form');
      previousKey = key;
      subtractList(cursor, first + place, hashBytes(key, key.indexOf(0) + 1, key.length), occurrences);
    }
  }
  trigrams.endBand();
}

function subtractList(cursor: PostingCursor, term: number, hash: number, occurrences: Tally): void {
  let left = cursor.open(term).count;
  for (
    let position = cursor.seek(0);
    position < Infinity && left >= 0;
    position = cursor.seek(position + 1), left--
  )
    occurrences.add(hash, position | 0, (position / WORD_LIMIT) | 0, -1);
  must(left === 0, 'postings', term, 'a list has as many positions as it says');
}
