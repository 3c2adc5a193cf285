/** Opens the query results and the cost model that `tune` saved in a store. */

import { crc32 } from 'node:zlib';
import { KEY_VERSION } from '../query/query-index/key.js';
import { SavedTrie } from '../query/query-index/saved-trie.js';
import { type CostModel, FEATURE_VERSION } from '../query/twig/features.js';
import type { Manifest, SavedResults } from '../storage/commit/manifest.js';
import { PartFiles } from '../storage/commit/part-files.js';
import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { XmlTapeError } from '../support/errors.js';
import { requireModule } from '../support/package-files.js';

/** Returns a fingerprint that changes whenever the store's documents or the format of query keys change. */
export function generationOf({ parts }: Manifest): string {
  return `${KEY_VERSION}.${crc32(JSON.stringify(parts))}`;
}

/** Returns the saved results, unless they are out of date. */
export function currentResults(manifest: Manifest): SavedResults | undefined {
  const { results } = manifest;
  return results && results.generation === generationOf(manifest) ? results : undefined;
}

export interface OpenResults {
  readonly files?: PartFiles;
  readonly trie?: SavedTrie;
  /** The reason why the saved results could not be opened. Queries then run without them. */
  readonly problem?: string;
}

export function openResults(folder: string, manifest: Manifest, buffer: PageBuffer): OpenResults {
  const results = currentResults(manifest);
  if (!results) return {};
  let files: PartFiles | undefined;
  try {
    files = new PartFiles(folder, results, buffer);
    return { files, trie: new SavedTrie(files) };
  } catch (error) {
    files?.close();
    if (error instanceof XmlTapeError) return { problem: error.message.split('\n')[0] };
    throw error;
  }
}

/**
 * Returns the saved cost model, if it is usable. Its code is loaded on demand, so that an untuned store never
 * loads it, and synchronously, because `openStore` is synchronous.
 */
export function openCostModel({ model }: Manifest): CostModel | undefined {
  if (model?.version !== FEATURE_VERSION || !process.features.require_module) return undefined;
  const code: typeof import('../tune/cost-model.js') = requireModule(
    '../../dist/tune/cost-model.js',
    import.meta.url,
  );
  return code.costModelOf(model);
}
