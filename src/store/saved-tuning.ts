/** What `tune` left in a store, opened for reading. */

import { crc32 } from 'node:zlib';
import { KEY_VERSION } from '../query/query-index/key.js';
import { SavedTrie } from '../query/query-index/saved-trie.js';
import { type CostModel, FEATURE_VERSION } from '../query/twig/features.js';
import type { Manifest, SavedResults } from '../storage/commit/manifest.js';
import { PartFiles } from '../storage/commit/part-files.js';
import type { PageBuffer } from '../storage/pages/page-buffer.js';
import { XmlTapeError } from '../support/errors.js';
import { requireModule } from '../support/package-files.js';

/** Changes whenever the store's documents do, or the meaning of a key. */
export function generationOf({ parts }: Manifest): string {
  return `${KEY_VERSION}.${crc32(JSON.stringify(parts))}`;
}

export function currentResults(manifest: Manifest): SavedResults | undefined {
  const { results } = manifest;
  return results && results.generation === generationOf(manifest) ? results : undefined;
}

export interface OpenResults {
  readonly files?: PartFiles;
  readonly trie?: SavedTrie;
  /** Why they could not be opened. Queries do without them. */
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

/** The code is loaded here, and at once, so that an untuned store never loads it and reads stay synchronous. */
export function openCostModel({ model }: Manifest): CostModel | undefined {
  if (model?.version !== FEATURE_VERSION || !process.features.require_module) return undefined;
  const code: typeof import('../tune/cost-model.js') = requireModule(
    '../../dist/tune/cost-model.js',
    import.meta.url,
  );
  return code.costModelOf(model);
}
