// Recognises files that are not XML, to say what they are and how to get XML from them.

import { endingPattern } from '../../support/compressions.js';
import { shellPath } from '../../support/format.js';
import { compressionOf } from './decompress.js';

/** What the file should have held, and the command that reads that from a pipe. */
export interface ExpectedFormat {
  noun: string;
  command: string;
}

const XML: ExpectedFormat = { noun: 'XML', command: 'xmltape index - -o STORE' };

/** This many bytes cover every signature. That of tar lies furthest into the file. */
export const SIGNATURE_BYTES = 262;

const SEVEN_ZIP = /^377abcaf271c/;
/** A PBF file starts with the length of its first header, and then that header's type, "OSMHeader". */
const OSM_PBF = /^0000.{4}0a094f534d486561646572/;
/** These compressions are not read. Each command writes a file's content to standard output. */
const OTHER_COMPRESSIONS: [name: string, signature: RegExp, command: string][] = [
  ['lzma', /^5d0000/, 'xz -dc --format=lzma'],
  ['lzip', /^4c5a495001/, 'lzip -dc'],
  ['lz4', /^04224d18/, 'lz4 -dc'],
  ['Unix compress', /^1f9d/, 'gzip -dc'],
];
const OTHER_FORMATS: [description: string, signature: RegExp][] = [
  [
    'it is a zip archive, which cannot be read from a pipe, compressed again or inside another archive\n' +
      'Save it as a plain .zip file, and give that file as the input.',
    /^504b0(?:304|506)/,
  ],
  [
    'it is a tar archive, which is not opened here\nSave it as a file, and give that file as an input of its own.',
    /^(?!3c|efbbbf|20|0a|0d|09).{514}7573746172/,
  ],
  ['it is a RAR archive\nUnpack it, and give that folder as the input.', /^526172211a07/],
  ['it is a PDF file, not XML', /^255044462d/],
  ['it is in EBCDIC, which is not supported; convert it to UTF-8 first', /^4c6fa794/],
];

/** An opening that names XHTML or a namespace is meant as XML. */
const HTML_OPENING = /^\s*<(?:!doctype\s+html|html|head|body)(?=[\s>])(?![^>]*(?:xhtml|xmlns))/i;

/** Turtle starts, after any comments, with a directive, a blank node, an IRI with a host, or a statement. */
const TURTLE_OPENING =
  /^(?:\s|#.*[\r\n])*(?:@?prefix\s+\S*:\s*<|@?base\s*<|_:|<\w+:\/\/|<\w+:[^\s<>]*>\s+(?:a|<[^\s<>]*>)\s.*[.;,][ \t]*(?:[\r\n]|$))/i;
const TURTLE_FILE_NAME = endingPattern(/\.(?:ttl|nt|nq)/);
/** `rdf load` reads a file with one of these endings as RDF/XML, unless it is given a format. */
const RDF_XML_FILE_NAME = endingPattern(/\.(?:rdfs?|owl|xml)/);

/** Whether these first bytes are enough for `foreignFormat`. */
export function showsFormat(head: Buffer): boolean {
  return head.length >= SIGNATURE_BYTES || /^(?:\xef\xbb\xbf)?\s*</.test(head.toString('latin1'));
}

/**
 * Explains why a file in another format cannot be read, or returns undefined if none is recognised. `head` is
 * the first bytes after decompression. `path` is undefined for a stream.
 */
export function foreignFormat(
  head: Buffer,
  path: string | undefined,
  wanted: ExpectedFormat = XML,
): string | undefined {
  const inner = compressionOf(head);
  if (inner !== undefined)
    return `it is compressed twice, the first time with ${inner}; decompress it once first`;
  const hex = head.toString('hex', 0, SIGNATURE_BYTES);
  const file = path === undefined ? 'FILE' : shellPath(path);
  const saving = path === undefined ? ' Save it as a file first.' : '';
  if (SEVEN_ZIP.test(hex)) {
    return (
      `it is a 7z archive.${saving}\nIf it holds one file, unpack it through a pipe: 7z e -so ${file} | ${wanted.command}\n` +
      `If it holds several, unpack it, and give that folder as the input: 7z x -oFOLDER ${file}`
    );
  }
  const other = OTHER_COMPRESSIONS.find(([, signature]) => signature.test(hex));
  if (other !== undefined) {
    const [name, , command] = other;
    return `it is compressed with ${name}, which xmltape does not read\nUnpack it through a pipe: ${command} < ${file} | ${wanted.command}`;
  }
  if (OSM_PBF.test(hex))
    return `it is OpenStreetMap's PBF format, not ${wanted.noun}.${saving}\nConvert it through a pipe: osmium cat -F pbf -f osm ${file} | ${XML.command}`;
  return OTHER_FORMATS.find(([, signature]) => signature.test(hex))?.[0].replace(XML.noun, wanted.noun);
}

/** Whether a text with this opening is likely to be Turtle, N-Triples or N-Quads. */
export function looksLikeTurtle(opening: string): boolean {
  return TURTLE_OPENING.test(opening);
}

/** The line to add to the error of a malformed document that is Turtle, N-Triples or N-Quads. */
export function turtleAdvice(opening: string, path: string | undefined): string | undefined {
  // Comments can fill the whole opening, and then only the file's name tells.
  const isNamedTurtle = TURTLE_FILE_NAME.test(path ?? '') && !/^\s*<[?!]/.test(opening);
  if (!isNamedTurtle && !looksLikeTurtle(opening)) return undefined;
  const input = path === undefined ? '-' : shellPath(path);
  const format = RDF_XML_FILE_NAME.test(path ?? '') ? ' --format turtle' : '';
  return `\nThis looks like Turtle, N-Triples or N-Quads, not XML. Load it with: xmltape rdf load ${input}${format} -o STORE`;
}

/** The line to add to the error for a folder without XML files, if one of its files' endings is that of RDF. */
export function rdfFolderAdvice(folder: string, endings: readonly string[]): string {
  return endings.some((ending) => TURTLE_FILE_NAME.test(ending) || RDF_XML_FILE_NAME.test(ending))
    ? `\nThe folder holds RDF. Load it with: xmltape rdf load ${shellPath(folder)} -o STORE`
    : '';
}

/** Returns the advice to add to a malformed document's error if its opening looks like HTML. */
export function htmlAdvice(opening: string): string {
  return HTML_OPENING.test(opening)
    ? '. This looks like HTML, not XML; convert it first, for example with: xmllint --html --xmlout'
    : '';
}
