import type { Input } from '../build/build-store.js';
import { DEFAULT_PAGE_SIZE, isPageSize, MAX_PAGE_SIZE, MIN_PAGE_SIZE } from '../storage/page.js';
import { check, checkPath, isRecord } from './arguments.js';
import type { BuildInput, BuildOptions } from './types.js';

function inputList(input: BuildInput): readonly Input[] {
  if (isRecord(input) && Symbol.asyncIterator in input) return [input];
  const paths = Array.isArray(input) ? input : [input];
  check(paths.length > 0, 'the input', 'a path, some paths or a stream', 'an empty list');
  for (const path of paths) checkPath('an input', path);
  return paths;
}

/** Indexes XML into the folder `storePath`. A store that is already there is replaced in one step. */
export async function buildIndex(
  input: BuildInput,
  storePath: string,
  options: BuildOptions = {},
): Promise<void> {
  const inputs = inputList(input);
  checkPath('the store', storePath);
  check(isRecord(options), 'the options', 'an object', options);
  const {
    pageSize = DEFAULT_PAGE_SIZE,
    dtd,
    encoding,
    onRepair,
    onProgress,
    signal,
    compress,
    recover,
  } = options;
  check(
    isPageSize(pageSize),
    'the page size',
    `a power of two from ${MIN_PAGE_SIZE} to ${MAX_PAGE_SIZE}`,
    pageSize,
  );
  check(onProgress === undefined || typeof onProgress === 'function', 'onProgress', 'a function', onProgress);
  check(onRepair === undefined || typeof onRepair === 'function', 'onRepair', 'a function', onRepair);
  if (dtd !== undefined && dtd !== false) checkPath('dtd', dtd);
  check(encoding === undefined || typeof encoding === 'string', 'encoding', 'a name', encoding);
  check(signal === undefined || signal instanceof AbortSignal, 'signal', 'an AbortSignal', signal);
  // A program that only queries never loads the builder or the XML parser.
  const { buildStore } = await import('../build/build-store.js');
  await buildStore(inputs, storePath, {
    pageSize,
    compress,
    dtd,
    encoding,
    recover,
    onRepair,
    onProgress,
    signal,
  });
}
