import fs from 'node:fs';

const KINDS = {
  openSync: 'open',
  writeSync: 'write',
  fsyncSync: 'sync',
  renameSync: 'rename',
  linkSync: 'link',
  unlinkSync: 'unlink',
  closeSync: 'close',
};

/**
 * Sends each call on a path under `root` to `handle({ kind, path, args }, proceed)`, which returns its result.
 * A sync is reported and not carried out, since only a power cut could tell.
 */
export function interceptFileCalls(root, handle) {
  const real = Object.fromEntries([...Object.keys(KINDS), 'fsync'].map((name) => [name, fs[name]]));
  const descriptors = new Map();
  for (const [name, kind] of Object.entries(KINDS)) {
    fs[name] = (...args) => {
      const subject = args[kind === 'link' ? 1 : 0];
      const path = typeof subject === 'number' ? descriptors.get(subject) : String(subject);
      if (!path?.startsWith(root)) return real[name](...args);
      return handle({ kind, path, args }, (actual = args) => {
        const result = kind === 'sync' ? undefined : real[name](...actual);
        if (kind === 'open') descriptors.set(result, path);
        if (kind === 'close') descriptors.delete(args[0]);
        return result;
      });
    };
  }
  fs.fsync = (fd, done) =>
    setImmediate(() => {
      try {
        fs.fsyncSync(fd);
      } catch (error) {
        return done(error);
      }
      done(null);
    });
  return { descriptors, restore: () => Object.assign(fs, real) };
}

/** Runs `work` under `interceptFileCalls`, and gives its error, if any, and the files that it left open. */
export async function withFileCalls(root, handle, work) {
  const { descriptors, restore } = interceptFileCalls(root, handle);
  const error = await work().catch((thrown) => thrown);
  restore();
  return { error, leftOpen: [...descriptors.values()] };
}

export function systemError(code, syscall) {
  return Object.assign(new Error(`${code}: injected, ${syscall}`), { code, syscall });
}
