/*
 * Node has no file locks, so each writer creates a file with a name of its own and then looks for others.
 * Of two that overlap, at least one sees the other. A dead writer's file can be deleted without a race,
 * because no one else will ever use its name: <machine>-<pid>-<start time>.<id>.lock
 */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { systemCode, XmlTapeError } from '../errors.js';
import { isLockName } from './store-files.js';

const ATTEMPTS = 4;
const HEARTBEAT_MS = 5000;
/** A process on another machine or in another container cannot be looked up, so its silence must do. */
const SILENCE_MS = 60_000;

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

function thisMachine(): string {
  const pidSpace = orEmpty(() => fs.readlinkSync('/proc/self/ns/pid'));
  return crc32(os.hostname() + pidSpace)
    .toString(16)
    .padStart(8, '0');
}

/** The state and start time of a process, where the system tells. They expose a zombie and a reused pid. */
function processStatus(pid: number): { isZombie: boolean; startTime: string } | undefined {
  const stat = orEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  if (stat === '') return undefined;
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { isZombie: fields[0] === 'Z', startTime: fields[19] };
}

function isHeld(folder: string, name: string): boolean {
  const [machine, pid, startTime] = name.split(/[-.]/);
  if (machine !== thisMachine()) {
    const touched = fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return Date.now() - touched < SILENCE_MS;
  }
  const status = processStatus(Number(pid));
  if (status) return !status.isZombie && status.startTime === startTime;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** Deletes the locks of dead writers, and returns that of a live one. */
function findRival(folder: string, ownName: string): string | undefined {
  for (const name of fs.readdirSync(folder)) {
    if (name === ownName || !isLockName(name)) continue;
    if (isHeld(folder, name)) return name;
    fs.rmSync(path.join(folder, name), { force: true });
  }
  return undefined;
}

export interface WriterLock {
  /** Throws if another writer took this one for dead. */
  check(): void;
  release(): void;
}

export async function lockForWriting(folder: string): Promise<WriterLock> {
  const owner = `${thisMachine()}-${process.pid}-${processStatus(process.pid)?.startTime ?? 0}`;
  const name = `${owner}.${randomBytes(8).toString('hex')}.lock`;
  const file = path.join(folder, name);
  for (let attempt = 1; ; attempt++) {
    fs.closeSync(fs.openSync(file, 'wx'));
    let rival: string | undefined = name;
    try {
      rival = findRival(folder, name);
    } finally {
      if (rival) fs.rmSync(file, { force: true });
    }
    if (!rival) break;
    if (attempt === ATTEMPTS) throw locked(folder, `process ${rival.split('-')[1]}`);
    // Two writers that start together both step back, and chance lets one of them through.
    await sleep(Math.random() * 30);
  }
  const heartbeat = setInterval(
    () => fs.utimes(file, new Date(), new Date(), () => {}),
    HEARTBEAT_MS,
  ).unref();
  return {
    check(): void {
      if (!fs.existsSync(file)) throw locked(folder, 'another process');
    },
    release(): void {
      clearInterval(heartbeat);
      fs.rmSync(file, { force: true });
    },
  };
}

function locked(folder: string, owner: string): XmlTapeError {
  return new XmlTapeError(
    'STORE_LOCKED',
    `${folder} is being written by ${owner}\nTry again when it has finished.`,
  );
}
