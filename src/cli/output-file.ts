/** Writes a command's result to the file that `-o` names. */

import { randomBytes } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { systemCode, toXmlTapeError, XmlTapeError } from '../support/errors.js';
import { interruptibly } from './interrupt.js';
import { writeFully } from './output.js';

type Piece = string | Uint8Array;

const STANDARD_OUTPUT = 1;
const MOST_LINKS = 40;
/** A signal is only noticed between pieces, and at most this often. */
const SIGNAL_CHECK_MS = 20;
const NAMED_DESCRIPTORS: ReadonlyMap<string, number> = new Map([
  ['/dev/stdout', 1],
  ['/dev/stderr', 2],
]);

/** Returns the open descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for. */
function descriptorOf(path: string): number | undefined {
  const number = new RegExp(`^/(?:dev|proc/${process.pid})/fd/(\\d+)$`).exec(path)?.[1];
  return number === undefined ? NAMED_DESCRIPTORS.get(path) : Number(number);
}

/** Follows symbolic links to a descriptor, or to the real path of a file that need not exist yet. */
function followLinks(path: string): string | number {
  let current = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    const folder = realpathSync.native(dirname(current));
    current = join(folder, basename(current));
    const descriptor = descriptorOf(current);
    if (descriptor !== undefined) return descriptor;
    if (!lstatSync(current, { throwIfNoEntry: false })?.isSymbolicLink()) return current;
    const link = readlinkSync(current);
    // `join` would cancel a `..` against a name that is itself a link.
    current = isAbsolute(link) ? link : folder + sep + link;
  }
  throw new XmlTapeError('IO_ERROR', `cannot write ${path}: its symbolic links form a loop`);
}

export class OutputFile {
  /** The path as the user gave it. */
  readonly name: string;
  private readonly target: string | number;
  private readonly existing: Stats | undefined;

  /** Fails at once if the file cannot be written. The path `-` is standard output. */
  constructor(path: string) {
    this.name = path;
    try {
      const target = path === '-' ? STANDARD_OUTPUT : followLinks(path);
      this.target = target;
      this.existing =
        typeof target === 'number' ? fstatSync(target) : statSync(target, { throwIfNoEntry: false });
      if (this.existing?.isDirectory() || path.endsWith('/') || path.endsWith(sep))
        throw new XmlTapeError('INVALID_ARGUMENT', `${path} is a folder\nGive -o the name of a file.`);
      if (typeof target === 'number') return;
      if (this.existing) accessSync(target, constants.W_OK);
      if (!this.isStream) accessSync(dirname(target), constants.W_OK);
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') throw toXmlTapeError(error, `write ${path}`);
      throw new XmlTapeError(
        'IO_ERROR',
        `cannot write ${path}: its folder does not exist\nMake the folder first.`,
      );
    }
  }

  /** Whether it is a descriptor, a pipe or a device. Such a file is written as it is, and is never replaced. */
  get isStream(): boolean {
    return typeof this.target === 'number' || this.existing?.isFile() === false;
  }

  get isTerminal(): boolean {
    const { target } = this;
    if (typeof target === 'number') return isatty(target);
    if (!this.existing?.isCharacterDevice()) return false;
    return this.withDevice(target, isatty);
  }

  /** Whether it is the regular file at `path`, by any name. */
  isSameFile(path: string): boolean {
    const { existing } = this;
    if (!existing?.isFile()) return false;
    const mine =
      typeof this.target === 'number'
        ? fstatSync(this.target, { bigint: true })
        : statSync(this.target, { bigint: true });
    try {
      const other = statSync(path, { bigint: true });
      return other.dev === mine.dev && other.ino === mine.ino;
    } catch {
      // A path that cannot be reached does not lead to this file.
      return false;
    }
  }

  /** The real path of the file that will be made or replaced, or `undefined` for a stream. */
  get realPath(): string | undefined {
    return this.isStream ? undefined : (this.target as string);
  }

  /** Writes the pieces. A regular file gets all of them at once, or is left as it was. */
  async write(pieces: Iterable<Piece>): Promise<void> {
    const { target } = this;
    const copyTo = (descriptor: number): void => {
      for (const piece of pieces) this.writePiece(descriptor, piece);
    };
    if (typeof target === 'number') return copyTo(target);
    if (this.isStream) return this.withDevice(target, copyTo);
    // The first piece can take long. Until it comes there is nothing to clear up, and Ctrl-C acts at once.
    const rest = pieces[Symbol.iterator]();
    const first = rest.next();
    await interruptibly(`${this.name} was not written.`, (signal) =>
      this.replace(target, first, rest, signal),
    );
  }

  private async replace(
    target: string,
    first: IteratorResult<Piece>,
    rest: Iterator<Piece>,
    signal: AbortSignal,
  ): Promise<void> {
    const temporary = join(dirname(target), `.xmltape-${randomBytes(6).toString('hex')}.tmp`);
    const mode = this.existing && this.existing.mode & 0o777;
    const descriptor = this.attempt(() => openSync(temporary, 'wx', mode));
    try {
      try {
        let checkedAt = performance.now();
        for (let next = first; !next.done; next = rest.next()) {
          this.writePiece(descriptor, next.value);
          if (performance.now() - checkedAt < SIGNAL_CHECK_MS) continue;
          await stopIfInterrupted(signal);
          checkedAt = performance.now();
        }
        if (mode !== undefined) keepMode(descriptor, mode);
        this.attempt(() => fsyncSync(descriptor));
      } finally {
        this.attempt(() => closeSync(descriptor));
      }
      await stopIfInterrupted(signal);
      this.attempt(() => renameSync(temporary, target));
    } catch (error) {
      rmSync(temporary, { force: true });
      throw error;
    }
  }

  private withDevice<Result>(path: string, use: (descriptor: number) => Result): Result {
    const descriptor = this.attempt(() => openSync(path, constants.O_WRONLY | constants.O_NOCTTY));
    try {
      return use(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  private writePiece(descriptor: number, piece: Piece): void {
    const action = this.name === '-' ? undefined : `write ${this.name}`;
    writeFully(descriptor, typeof piece === 'string' ? Buffer.from(piece) : piece, action);
  }

  private attempt<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw toXmlTapeError(error, `write ${this.name}`);
    }
  }
}

/** Restores the bits that the umask took away. */
function keepMode(descriptor: number, mode: number): void {
  try {
    fchmodSync(descriptor, mode);
  } catch {
    // Some file systems have no modes, and the file is then no more open than the old one.
  }
}

async function stopIfInterrupted(signal: AbortSignal): Promise<void> {
  // Node reads signals once in each turn of its event loop, and the first wait may end within the current turn.
  await setImmediate();
  await setImmediate();
  if (signal.aborted) throw new XmlTapeError('ABORTED', 'the command was interrupted');
}
