/* Parses and formats xsd:hexBinary and xsd:base64Binary values. */

export type BinaryEncoding = 'hex' | 'base64';

export function parseBinary(text: string, encoding: BinaryEncoding): Uint8Array | undefined {
  const digits = encoding === 'hex' ? text.toLowerCase() : text.replace(/[ \t\r\n]/g, '');
  // Buffer skips what it cannot read, so the text is valid only if it comes back the same.
  const bytes = Buffer.from(digits, encoding);
  return bytes.toString(encoding) === digits ? bytes : undefined;
}

export function spellBinary(bytes: Uint8Array, encoding: BinaryEncoding): string {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString(encoding);
  return encoding === 'hex' ? text.toUpperCase() : text;
}
