/*
 * Which labels a blank node may have, and how they are written in files.
 *
 * Turtle and RDF/XML allow different labels, and neither has escapes for them. A label that a format cannot
 * hold is therefore written as `hex-` and its UTF-8 bytes, and a reader that keeps labels decodes that again.
 */
import { isNcName, NAME_CHARACTERS, NAME_START_CHARACTERS } from '../xml/names.js';

/** BLANK_NODE_LABEL of Turtle, N-Triples and N-Quads, without its `_:`. */
const TURTLE_LABEL = new RegExp(`^[${NAME_START_CHARACTERS}0-9][${NAME_CHARACTERS}]*(?<!\\.)$`, 'u');
/** An RDF/JS term may also use the letters and digits that no format allows, such as `µ` and `²`. */
const ALPHANUMERIC_LABEL = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.\u00b7\u203f\u2040-]*(?<!\.)$/u;
const ENCODED_LABEL = /^hex-((?:[\da-f]{2})+)$/;

export function isBlankLabel(label: string): boolean {
  return TURTLE_LABEL.test(label) || isNcName(label) || ALPHANUMERIC_LABEL.test(label);
}

/** The label to write in Turtle, N-Triples or N-Quads. */
export function turtleLabel(label: string): string {
  return TURTLE_LABEL.test(label) && decodedLabel(label) === label ? label : encodedLabel(label);
}

/** The label to write as an `rdf:nodeID`. */
export function rdfXmlLabel(label: string): string {
  return isNcName(label) && decodedLabel(label) === label ? label : encodedLabel(label);
}

/** The label that a written one stands for. Only what a writer would have encoded is decoded. */
export function decodedLabel(written: string): string {
  const hex = ENCODED_LABEL.exec(written)?.[1];
  if (hex === undefined) return written;
  const label = Buffer.from(hex, 'hex').toString();
  if (!isBlankLabel(label) || encodedLabel(label) !== written) return written;
  const needsNoEncoding = TURTLE_LABEL.test(label) && isNcName(label) && decodedLabel(label) === label;
  return needsNoEncoding ? written : label;
}

function encodedLabel(label: string): string {
  return `hex-${Buffer.from(label).toString('hex')}`;
}
