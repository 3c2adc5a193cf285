/*
 * The names in a store's folder. <id> is 16 random hex digits.
 *
 *   manifest.xmltape     lists the parts
 *   <id>.tapes           a file of a part
 *   <id>.scratch         a temporary file, or the next manifest
 *   <owner>.<id>.lock    a writer at work
 */
export const MANIFEST_NAME = 'manifest.xmltape';

export function isTapeFileName(name: string): boolean {
  return /^[0-9a-f]{16}\.tapes$/.test(name);
}

export function isScratchName(name: string): boolean {
  return /^[0-9a-f]{16}\.scratch$/.test(name);
}

export function isLockName(name: string): boolean {
  return /^[0-9a-f]{8}-\d+-\d+\.[0-9a-f]{16}\.lock$/.test(name);
}
