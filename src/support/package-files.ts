/*
 * The library loads its worker threads and some dependencies by path, and only when it needs them. A bundler
 * cannot follow such a path, so each is checked here. In an application's CommonJS bundle,
 * `import.meta.url` is undefined.
 */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { bundledError } from './errors.js';

/** Locates a compiled file by its path inside dist. */
export function packageFile(path: string): URL {
  // This module lies two folders below the package's root in src, in dist and in the command's bundles.
  const here: string | undefined = import.meta.url;
  const url = here?.startsWith('file:') ? new URL(`../../dist/${path}`, here) : undefined;
  if (!url || !existsSync(url)) throw bundledError(posix.basename(path));
  return url;
}

/** Returns the path of a dependency or a compiled file. `from` is the caller's `import.meta.url`. */
export function resolveModule(specifier: string, from: string | undefined): string {
  try {
    return createRequire(from as string).resolve(specifier);
  } catch (cause) {
    throw bundledError(specifier.startsWith('.') ? posix.basename(specifier) : specifier, cause);
  }
}

/** Loads a dependency or a compiled file synchronously. `from` is the caller's `import.meta.url`. */
export function requireModule<Module>(specifier: string, from: string | undefined): Module {
  const path = resolveModule(specifier, from);
  return createRequire(from as string)(path);
}
