export interface BuildProgress {
  /** The input is read first, and then the index is written. */
  phase: 'reading' | 'indexing';
  /** Input bytes read so far, before decompression. */
  bytesRead: number;
  /** Undefined for a stream. */
  totalBytes: number | undefined;
}
