/*
 * The text index of a part. The words (see words.ts) of its attribute values and text nodes are numbered from 0
 * in id order, and a word's number is its position. The words of any subtree are therefore one range of positions.
 * A term is one exact spelling. Terms are sorted by the UTF-8 of their folded form, and then by their own.
 *
 *   words.before      per node, and once more at the end: the number of words in the nodes before it
 *   words.offset      per 64th position: how many bytes into its value that word starts
 *   words.unicode     the version of Unicode by which the words were split and folded, as text
 *   terms.text        the terms in groups of 64. A zero byte comes before each term, and after a group's last
 *   terms.start       per group, and once more at the end: where it starts in terms.text
 *   terms.list        per term, and once more at the end: where its list starts in postings.lists
 *   terms.trigrams    which groups may hold a given three bytes (see trigrams.ts)
 *   postings.lists    each term's positions (see postings.ts)
 *   skips.position    per run of a list that has several: its first position
 *   skips.offset      and where its codes start in postings.lists
 *
 * Two kinds of term are not words, and are spelled in control characters, which no XML text holds. They list the
 * places where `contains` can match although no word's spelling shows it: see LONG_WORD and seamTerm.
 */
export const WORDS = { name: 'words', fields: ['before', 'offset'] } as const;
export const TERMS = { name: 'terms', fields: ['start', 'list'] } as const;
export const SKIPS = { name: 'skips', fields: ['position', 'offset'] } as const;
export const UNICODE_VERSION = 'words.unicode';
export const TERM_TEXT = 'terms.text';
export const TRIGRAMS = 'terms.trigrams';
export const POSTINGS = 'postings.lists';

export const WORDS_PER_SAMPLE = 64;
export const TERMS_PER_GROUP = 64;

/** This term lists the words that are over MAX_WORD_BYTES. They are also listed under their cut spelling. */
export const LONG_WORD: Buffer = Buffer.of(2);

/**
 * A seam is where a text node starts with a letter or a mark, and the text node before it ends in a word, as in
 * `<b>Ar</b>istotle`. The word after a seam is also listed under this term, made of the byte on either side.
 */
export function seamTerm(before: number, after: number, into: Buffer = Buffer.alloc(5)): Buffer {
  into[0] = 1;
  into[1] = 0x10 | (before >> 4);
  into[2] = 0x10 | (before & 15);
  into[3] = 0x10 | (after >> 4);
  into[4] = 0x10 | (after & 15);
  return into;
}
