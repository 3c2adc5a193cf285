/**
 * Finds where a needle of `contains` can be, from the text index. The needle is split into words, its pieces. The
 * first may be the end of a longer word, and the last the start of one. The positions of the rarest piece are
 * narrowed by those of the others, and each that is left is checked against a few hundred bytes of the text.
 */
import { IntList } from '../../storage/spill/int-list.js';
import { isTextCode } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { seamTerm } from '../../tapes/text/layout.js';
import { firstAtLeast, type TextIndex, textIndexOf } from '../../tapes/text/text-index.js';
import {
  characterBytes,
  classOf,
  codePointAt,
  MARK,
  MAX_WORD_BYTES,
  SEPARATOR,
  SOLO,
  wordsOf,
} from '../../tapes/text/words.js';
import { union } from '../ids.js';

/** Both lists ascend, and may include nodes of removed documents. */
export interface ContainsCandidates {
  /** These are exactly the text nodes and attributes whose own value has the needle. */
  readonly holders: Int32Array;
  /**
   * Lists text nodes such that every match that spans several text nodes includes some of one of them. They are
   * not checked. An element has the needle only if it is above a text node of this list or of `holders`.
   */
  spanning(): Int32Array;
  /** The number of positions that `spanning` must map to nodes. */
  readonly spanningPositions: number;
}

/** The terms that can stand at one word of the needle. */
interface Piece {
  /** The number of the needle's words before it. */
  readonly place: number;
  readonly terms: readonly number[];
  readonly frequency: number;
}

/** A word of the needle, and whether it must also be at the start and the end of a word of the text. */
interface NeedleWord {
  readonly place: number;
  /** Its offset in the needle. */
  readonly start: number;
  readonly bytes: Buffer;
  readonly isAtStart: boolean;
  readonly isAtEnd: boolean;
}

const MOST_PIECES = 6;
const MOST_TERMS = 1 << 14;
/** The positions of the rarest piece are held in memory. */
const MOST_POSITIONS = 1 << 23;
/** So few positions are always worth trying, and are checked sooner than a further piece is looked up. */
const FEW_POSITIONS = 1 << 10;
const FEWEST_TO_NARROW = 16;
/** A scan reads this many words in the time that a position takes. */
const WORDS_PER_POSITION = 16;
/** Checking a position against the text takes as long as decoding this many others. */
const DECODED_PER_CHECK = 256;
const TRIGRAM_BYTES = 3;
const CHECKED_BYTES = 1 << 16;

/**
 * Returns undefined if the index cannot help: the part has none, the needle has no word, or its words are so
 * common that a scan of the `testedNodes` nodes, which stops at each one's first match, is quicker. `tick` is
 * told of the work as it is done, and `testedWords` estimates the words in those nodes.
 */
export function containsCandidates(
  part: Part,
  needle: Buffer,
  testedNodes: number = part.nodes.length,
  tick: (steps: number) => void = () => {},
  testedWords: number = Number.POSITIVE_INFINITY,
): ContainsCandidates | undefined {
  const index = textIndexOf(part);
  if (!index) return undefined;
  const words = needleWords(needle);
  const isTooCommon = ({ bytes }: NeedleWord): boolean =>
    index.vocabulary
      .spelled(bytes.toString())
      .some((term) => !isWorthwhile(index.postings.count(term), index.wordCount, testedNodes, testedWords));
  // A word's own term is found far sooner than all the terms that hold it.
  if (words.every(isTooCommon)) return undefined;
  const [anchor, ...others] = rarestPieces(index, words);
  if (!anchor || !isWorthwhile(anchor.frequency, index.wordCount, testedNodes, testedWords)) return undefined;
  tick(anchor.frequency);
  const seams = (): Int32Array => index.nodesOf(seamsIn(index, needle));
  if (words[0].bytes.length === needle.length) {
    // A term that holds the whole needle proves the match. Only the words that are too long to show it are checked.
    const proved = index.nodesOf(anchor.terms.filter((term) => term !== index.longWordTerm));
    const longWords = index.positionsOfAll(anchor.terms.filter((term) => term === index.longWordTerm));
    return {
      holders: union(proved, holdersAt(index, longWords, needle, tick)),
      spanning: once(seams),
      spanningPositions: 0,
    };
  }
  const anchors = index.positionsOfAll(anchor.terms);
  let positions = anchors;
  for (const { terms, frequency, place } of others) {
    if (
      positions.length >= FEWEST_TO_NARROW &&
      Math.max(terms.length * DECODED_PER_CHECK, frequency) < positions.length * DECODED_PER_CHECK
    )
      positions = index.followedByAny(positions, terms, place - anchor.place);
  }
  const reach = {
    before: anchor.place + (words[0].start > 0 ? 1 : 0),
    after: words.length - 1 - anchor.place + (words[words.length - 1].isAtEnd ? 1 : 0),
  };
  return {
    holders: holdersAt(index, positions, needle, tick),
    spanning: once(() => union(seams(), nodesCutNear(part, index, anchors, reach))),
    spanningPositions: reach.before + reach.after > 0 ? anchors.length : 0,
  };
}

function once(list: () => Int32Array): () => Int32Array {
  let nodes: Int32Array | undefined;
  return () => {
    nodes ??= list();
    return nodes;
  };
}

/** Marks at the needle's start may belong to any kind of word before it, so they are left out. */
function needleWords(needle: Buffer): NeedleWord[] {
  let skipped = 0;
  while (skipped < needle.length && classOf(codePointAt(needle, skipped)) === MARK)
    skipped += characterBytes(needle[skipped]);
  const rest = needle.subarray(skipped);
  return wordsOf(rest).map(({ start, end }, place) => ({
    place,
    start: skipped + start,
    bytes: rest.subarray(start, end),
    isAtStart: start > 0 || classOf(codePointAt(rest, 0)) === SOLO,
    isAtEnd: end < rest.length,
  }));
}

/** Looks up the longest words, and sorts them with the rarest first. */
function rarestPieces(index: TextIndex, words: readonly NeedleWord[]): Piece[] {
  const lengthOf = ({ bytes, isAtStart, isAtEnd }: NeedleWord): number =>
    bytes.length + Number(isAtStart) + Number(isAtEnd);
  const pieces: Piece[] = [];
  for (const word of [...words].sort((a, b) => lengthOf(b) - lengthOf(a)).slice(0, MOST_PIECES)) {
    // A piece that has no trigram needs a search of all the terms.
    if (pieces.length > 0 && (lengthOf(word) < TRIGRAM_BYTES || pieces[0].frequency < FEWEST_TO_NARROW))
      break;
    const terms = termsFor(index, word, Math.min(MOST_TERMS, pieces[0]?.frequency ?? MOST_TERMS));
    if (!terms) continue;
    const frequency = terms.reduce((sum, term) => sum + index.postings.count(term), 0);
    pieces.push({ place: word.place, terms, frequency });
    pieces.sort((a, b) => a.frequency - b.frequency);
  }
  return pieces;
}

function termsFor(
  index: TextIndex,
  { bytes, isAtStart, isAtEnd }: NeedleWord,
  most: number,
): number[] | undefined {
  const longWords = index.longWordTerm < 0 ? [] : [index.longWordTerm];
  if (bytes.length > MAX_WORD_BYTES) return longWords;
  if (isAtStart && isAtEnd) return index.vocabulary.spelled(bytes.toString());
  const terms = index.vocabulary.holding(bytes, isAtStart, isAtEnd, most);
  return terms && !isAtStart ? [...terms, ...longWords] : terms;
}

/** A scan reads a node up to its first match, which on average is `wordCount / frequency` words in. */
function isWorthwhile(
  frequency: number,
  wordCount: number,
  testedNodes: number,
  testedWords: number,
): boolean {
  if (frequency <= FEW_POSITIONS) return true;
  const scannedWords = Math.min(wordCount, testedWords, (2 * testedNodes * wordCount) / frequency);
  return (
    frequency <= MOST_POSITIONS &&
    frequency * WORDS_PER_POSITION <= scannedWords + testedNodes * WORDS_PER_POSITION
  );
}

/** Lists the nodes that have the needle around one of the positions. */
function holdersAt(
  index: TextIndex,
  positions: Float64Array,
  needle: Buffer,
  tick: (steps: number) => void,
): Int32Array {
  const holders = new IntList();
  for (let i = 0, node = 0; i < positions.length; ) {
    node = index.nodeAt(positions[i], node);
    const end = firstAtLeast(positions, index.wordsBefore(node + 1), i + 1);
    if (hasAround(index, node, positions.subarray(i, end), needle)) holders.push(node);
    tick(end - i);
    i = end;
  }
  return holders.view();
}

function hasAround(index: TextIndex, node: number, positions: Float64Array, needle: Buffer): boolean {
  // No match starts before this offset.
  let checked = 0;
  for (const position of positions) {
    const end = index.offsetAfter(node, position);
    checked = Math.max(checked, index.landmarkBefore(node, position).offset - needle.length);
    while (checked < end) {
      const stop = Math.min(end, checked + CHECKED_BYTES);
      const { bytes, from, to } = index.valueBytes(node, checked, stop + needle.length);
      if (bytes.subarray(from, to).includes(needle)) return true;
      if (to - from < stop + needle.length - checked) return false;
      checked = stop;
    }
  }
  return false;
}

/**
 * A match that spans text nodes either crosses a seam, or has the same words as the needle. In that case its
 * rarest piece is at one of the `anchors`, and too near the edge of its node for the rest, which takes `reach` words.
 */
function nodesCutNear(
  part: Part,
  index: TextIndex,
  anchors: Float64Array,
  reach: { before: number; after: number },
): Int32Array {
  const nodes = new IntList();
  for (let i = 0, node = 0; i < anchors.length && reach.before + reach.after > 0; ) {
    node = index.nodeAt(anchors[i], node);
    const endWord = index.wordsBefore(node + 1);
    const end = firstAtLeast(anchors, endWord, i + 1);
    const isNearEdge =
      anchors[i] - reach.before < index.wordsBefore(node) || anchors[end - 1] + reach.after >= endWord;
    if (isNearEdge && isTextCode(part.nodes.code(node))) nodes.push(node);
    i = end;
  }
  return nodes.view();
}

/** Lists the terms of the seams that could be inside the needle. */
function seamsIn({ vocabulary, hasSeams }: TextIndex, needle: Buffer): number[] {
  const pairs = new Set<number>();
  for (let at = 0, isAfterWord = false; hasSeams && at < needle.length; at += characterBytes(needle[at])) {
    const kind = classOf(codePointAt(needle, at));
    if (isAfterWord && kind !== SEPARATOR && kind !== SOLO) pairs.add((needle[at - 1] << 8) | needle[at]);
    isAfterWord = kind !== SEPARATOR;
  }
  return [...pairs].flatMap((pair) => vocabulary.spelled(seamTerm(pair >> 8, pair & 0xff).toString()));
}
