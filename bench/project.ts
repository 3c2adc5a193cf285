import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** A path from the root of the project. This module runs as compiled, in bench/out. */
export function projectPath(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function packageVersion(folder: string): string {
  return JSON.parse(readFileSync(projectPath(`${folder}/package.json`), 'utf8')).version;
}
