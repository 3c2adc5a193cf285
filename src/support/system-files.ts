/** The names that file systems and file managers put into a folder without being asked. */

const PREFIXES: readonly string[] = [
  // A network or FUSE file system renames a file that is deleted while it is open.
  '.nfs',
  '.fuse_hidden',
  '.smbdelete',
  '.__smb',
  '.__afs',
  // macOS keeps a file's attributes beside it when the volume has no place for them.
  '._',
  // A Linux desktop keeps a wastebasket for each user.
  '.trash-',
];

const NAMES: ReadonlySet<string> = new Set([
  // These appear at the top of a volume.
  'lost+found',
  '.fseventsd',
  '.spotlight-v100',
  '.documentrevisions-v100',
  '.temporaryitems',
  '.trashes',
  '$recycle.bin',
  'system volume information',
  // File servers add these for snapshots and for attributes.
  '.snapshot',
  '.snapshots',
  '.zfs',
  '.appledouble',
  '@eadir',
  // File managers leave these in any folder that they show.
  '.ds_store',
  '.directory',
  'thumbs.db',
  'desktop.ini',
]);

/** Whether the system, and not a user, made the file or folder of this name. Case is ignored. */
export function isSystemName(name: string): boolean {
  const lowerCase = name.toLowerCase();
  return NAMES.has(lowerCase) || PREFIXES.some((prefix) => lowerCase.startsWith(prefix));
}
