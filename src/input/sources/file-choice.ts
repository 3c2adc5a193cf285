/** Decides which files of a folder or an archive are taken: by their endings, or by the globs of `include`. */

import { XmlTapeError } from '../../support/errors.js';

/** Describes the files that are taken when no glob is given. */
export interface FileKind {
  readonly noun: string;
  readonly fileName: RegExp;
  readonly someEndings: string;
  /** A glob for such files with an ending that is not taken by default. */
  readonly exampleGlob: string;
}

const GLOB_TOKEN = /(?<=^|\/)\*\*\/|\*\*|\[[!^]?[^\]]+\]|\{[^{}]*\}|\\?./gsu;

function globSource(glob: string): string {
  return glob.replace(GLOB_TOKEN, (token) => {
    if (token === '**/') return '(?:.*/)?';
    if (token === '**') return '.*';
    if (token === '*') return '[^/]*';
    if (token === '?') return '[^/]';
    if (/^\[./s.test(token)) return token.replace(/^\[!/, '[^');
    if (/^\{./s.test(token)) return `(?:${token.slice(1, -1).split(',').map(globSource).join('|')})`;
    return token.replace(/^\\(?=.)/s, '').replace(/[$()*+.?[\\\]^{|}]/, '\\$&');
  });
}

/** A glob matches the end of a path, from the start of any of its steps. */
function globPattern(glob: string): RegExp {
  try {
    return new RegExp(`(?:^|/)${globSource(glob.replace(/^\.\//, ''))}$`, 'su');
  } catch {
    throw new XmlTapeError('INVALID_ARGUMENT', `the glob '${glob}' has an invalid range in brackets`);
  }
}

export class FileChoice {
  readonly kind: FileKind;
  readonly globs: readonly string[];
  /** The globs that have matched a file so far. */
  readonly usedGlobs: Set<string> = new Set();
  private readonly patterns: readonly RegExp[];

  constructor(kind: FileKind, globs: readonly string[] = []) {
    this.kind = kind;
    this.globs = globs;
    this.patterns = globs.map(globPattern);
  }

  get hasGlobs(): boolean {
    return this.globs.length > 0;
  }

  /** Says how files are chosen, to follow a report of those that were not. */
  get rule(): string {
    if (this.hasGlobs) return 'Only the files that --include matches are taken.';
    const { someEndings, exampleGlob } = this.kind;
    return `Files are taken by their ending, such as ${someEndings}. To choose others, pass a glob, as in --include '${exampleGlob}'.`;
  }

  /** `path` may use the system's separator. */
  takes(path: string): boolean {
    if (!this.hasGlobs) return this.kind.fileName.test(path);
    const slashed = process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
    const matching = this.globs.filter((_, index) => this.patterns[index].test(slashed));
    for (const glob of matching) this.usedGlobs.add(glob);
    return matching.length > 0;
  }
}
