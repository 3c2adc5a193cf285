// The compressions that an input may have. A file's bytes tell which it has, and its name only suggests it.

export type Compression = 'gzip' | 'bzip2' | 'xz' | 'zstd';

/** The source of a pattern that matches the ending of a compressed file's name, or nothing. */
const COMPRESSED_ENDING = '(?:\\.(?:gz|bz2|xz|zstd?))?';

/** Makes a pattern for the end of a file's name: `ending`, and then perhaps that of a compression. */
export function endingPattern(ending: RegExp): RegExp {
  return new RegExp(`${ending.source}${COMPRESSED_ENDING}$`, 'i');
}

/** Guesses how many bytes of text a byte of the file holds, given the figure for gzip. The others pack tighter. */
export function textPerByte(fileName: string, perGzippedByte: number): number {
  if (/\.gz$/i.test(fileName)) return perGzippedByte;
  return /\.(?:bz2|xz|zstd?)$/i.test(fileName) ? perGzippedByte + 1 : 1;
}

/** Matches the ending of a zip or tar archive. */
export const ARCHIVE_NAME: RegExp = /\.(?:zip|tar|tar\.(?:gz|bz2|xz|zst)|tgz|tbz2?|txz|tzst)$/i;
