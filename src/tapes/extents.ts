/*
 * The extents tape lists each segment's d-nodes in document order, segment after segment, so the d-nodes of
 * a chunk, or of a range of chunks on one tag's tape, are one sequential read.
 *
 *   extents.id
 */
export const EXTENTS = { name: 'extents', fields: ['id'] } as const;
