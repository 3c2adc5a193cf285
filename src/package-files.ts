/*
 * The library loads its worker threads and some dependencies by path, and only when it needs them. A bundler
 * cannot follow such a path, so each is checked here. `from` is the caller's `import.meta.url`, which is
 * undefined in a CommonJS bundle.
 */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { bundledError } from './errors.js';

/** Locates a compiled file. A path that starts with `../../dist/` leads to it from both src and dist. */
export function packageFile(path: string, from: string | undefined): URL {
  const url = from?.startsWith('file:') ? new URL(path, from) : undefined;
  if (!url || !existsSync(url)) throw bundledError(posix.basename(path));
  return url;
}

/** Loads a dependency or a compiled file synchronously. */
export function requireModule<Module>(specifier: string, from: string | undefined): Module {
  let load: NodeJS.Require;
  try {
    load = createRequire(from as string);
    load.resolve(specifier);
  } catch (cause) {
    throw bundledError(specifier.startsWith('.') ? posix.basename(specifier) : specifier, cause);
  }
  return load(specifier);
}
