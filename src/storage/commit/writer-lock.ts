/*
 * Node has no file locks, so each writer creates a file with a name of its own and then looks for others.
 * Of two that overlap, at least one sees the other. A dead writer's file can be deleted without a race,
 * because no one else will ever use its name: <machine>-<pid>-<start time>.<id>.lock
 *
 * A worker thread can be terminated while its process lives on. Linux lists a thread as it does a process, so
 * there a worker's lock has the thread's id and start time. Elsewhere it lasts only as long as its heartbeat.
 */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { crc32 } from 'node:zlib';
import { systemCode, XmlTapeError } from '../../support/errors.js';
import { quietly } from '../file-io.js';
import { isLockName } from './store-files.js';

const ATTEMPTS = 4;
const HEARTBEAT_MS = 5000;
/**
 * A process on another machine or in another container cannot be looked up, so it counts as dead after this
 * long without a heartbeat.
 */
const SILENCE_MS = 60_000;
const UNKNOWN_START = '0';
/** Stands for the start time of a worker thread that the system does not list. */
const UNLISTED_THREAD = '00';
/** The modification time of a lock that was released but could not be deleted. */
const RELEASED = 0;

/** The locks that this process released but could not delete, in case setting `RELEASED` failed too. */
const undeleted: Set<string> = new Set();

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

/**
 * Returns a process's state and start time where the system lists them, to detect a zombie or a reused pid.
 */
function processStatus(pid: number): { isZombie: boolean; startTime: string } | undefined {
  const stat = orEmpty(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  if (stat === '') return undefined;
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { isZombie: fields[0] === 'Z', startTime: fields[19] };
}

/** The `<pid>-<start time>` of the thread that calls this. */
function thisWriter(): string {
  if (isMainThread) return `${process.pid}-${processStatus(process.pid)?.startTime ?? UNKNOWN_START}`;
  const [pid, , threadId] = orEmpty(() => fs.readlinkSync('/proc/thread-self')).split('/');
  const status = Number(pid) === process.pid ? processStatus(Number(threadId)) : undefined;
  return status ? `${threadId}-${status.startTime}` : `${process.pid}-${UNLISTED_THREAD}`;
}

/** The process that holds a lock, whose name may have the id of one of its threads. */
function processOf(lockName: string): string {
  const [machine, pid] = lockName.split('-');
  const status =
    machine === thisMachine() ? orEmpty(() => fs.readFileSync(`/proc/${pid}/status`, 'latin1')) : '';
  return /^Tgid:\s*(\d+)/m.exec(status)?.[1] ?? pid;
}

function isHeld(folder: string, name: string): boolean {
  const [machine, pid, startTime] = name.split(/[-.]/);
  const touched = fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? RELEASED;
  if (touched === RELEASED || undeleted.has(name)) return false;
  const isSilent = Date.now() - touched >= SILENCE_MS;
  if (machine !== thisMachine()) return !isSilent;
  if (startTime === UNLISTED_THREAD && isSilent) return false;
  const status = processStatus(Number(pid));
  if (status)
    return !status.isZombie && [status.startTime, UNKNOWN_START, UNLISTED_THREAD].includes(startTime);
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** Deletes the locks of dead writers, and returns that of a live one. */
function findLiveWriter(folder: string, ownName: string): string | undefined {
  for (const name of fs.readdirSync(folder)) {
    if (name === ownName || !isLockName(name)) continue;
    if (isHeld(folder, name)) return name;
    quietly(() => fs.unlinkSync(path.join(folder, name)));
  }
  return undefined;
}

function withdraw(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return;
    undeleted.add(path.basename(file));
    quietly(() => fs.utimesSync(file, RELEASED, RELEASED));
  }
}

/**
 * Creates the lock `file`. If a live writer has a lock too, it removes `file` and returns the other lock's
 * name.
 */
function announce(file: string): string | undefined {
  try {
    fs.closeSync(fs.openSync(file, 'wx'));
    const rival = findLiveWriter(path.dirname(file), path.basename(file));
    if (rival) withdraw(file);
    return rival;
  } catch (error) {
    withdraw(file);
    throw error;
  }
}

export interface WriterLock {
  /** Throws if another writer has judged this one dead and removed its lock. */
  check(): void;
  /** Releases the lock. It never throws. */
  release(): void;
}

export async function lockForWriting(folder: string): Promise<WriterLock> {
  const owner = `${thisMachine()}-${thisWriter()}`;
  for (let attempt = 1; ; attempt++) {
    const file = path.join(folder, `${owner}.${randomBytes(8).toString('hex')}.lock`);
    const rival = announce(file);
    if (!rival) return hold(folder, file);
    if (attempt === ATTEMPTS) throw locked(folder, `process ${processOf(rival)}`);
    // Two writers that start together both withdraw, and a random delay lets one of them go first.
    await sleep(Math.random() * 30);
  }
}

function hold(folder: string, file: string): WriterLock {
  const touch = (): void => quietly(() => fs.utimesSync(file, new Date(), new Date()));
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  return {
    check(): void {
      if (!fs.existsSync(file)) throw locked(folder, 'another process');
    },
    release(): void {
      clearInterval(heartbeat);
      withdraw(file);
    },
  };
}

function locked(folder: string, owner: string): XmlTapeError {
  return new XmlTapeError(
    'STORE_LOCKED',
    `${folder} is being written by ${owner}\nTry again when it has finished.`,
  );
}
