/** Builds a store, adds documents to it and removes them. Each change is one transaction. */

import {
  documentName,
  type Input,
  type NamedInput,
  type NamingOptions,
  nameInputs,
} from '../input/sources/inputs.js';
import { type Manifest, readManifestOf } from '../storage/commit/manifest.js';
import { changeStore, type Transaction } from '../storage/commit/transaction.js';
import { Checkpoints } from '../storage/spill/checkpoints.js';
import type { MemoryBudget } from '../storage/spill/scratch.js';
import type { XmlTapeError } from '../support/errors.js';
import { type Revision, reviseParts } from './revise-store.js';
import { withoutBadFiles } from './screening.js';
import { type WriteOptions, writePart } from './write-part.js';

export interface ChangeSettings extends WriteOptions, NamingOptions {
  skipBad?: boolean;
  onSkip?: (document: string, error: XmlTapeError) => void;
  budget?: MemoryBudget;
}

export interface BuildSettings extends ChangeSettings {
  pageSize: number;
  compress?: boolean;
}

async function usableInputs(
  inputs: readonly Input[],
  settings: ChangeSettings,
  checkpoints: Checkpoints,
): Promise<NamedInput[]> {
  const named = nameInputs(inputs, settings);
  return settings.skipBad
    ? withoutBadFiles(named, settings, settings.onSkip ?? (() => {}), checkpoints)
    : named;
}

/** Indexes `inputs`, and makes them the whole content of the store at `folder`. */
export async function buildStore(
  inputs: readonly Input[],
  folder: string,
  options: BuildSettings,
): Promise<void> {
  const checkpoints = new Checkpoints(options.signal);
  const layout = { pageSize: options.pageSize, compress: options.compress !== false };
  const build = async (transaction: Transaction): Promise<Manifest> => {
    const part = await writePart(
      { transaction, layout, options, checkpoints },
      [],
      await usableInputs(inputs, options, checkpoints),
    );
    return { kind: 'xml', ...layout, parts: [part] };
  };
  await changeStore(folder, build, options.budget);
}

export function addToStore(inputs: readonly Input[], folder: string, options: ChangeSettings): Promise<void> {
  return reviseStore(folder, options, async (checkpoints) => ({
    added: await usableInputs(inputs, options, checkpoints),
    removed: [],
  }));
}

/** Removes documents. Each may be given by its name in the store or by any path to its file. */
export function removeFromStore(
  names: readonly string[],
  folder: string,
  options: ChangeSettings,
): Promise<void> {
  return reviseStore(folder, options, async () => ({
    added: [],
    removed: names.map((name) => [name, documentName(name)]),
  }));
}

async function reviseStore(
  folder: string,
  options: ChangeSettings,
  plan: (checkpoints: Checkpoints) => Promise<Revision>,
): Promise<void> {
  // Fail early if there is no store, because the transaction would otherwise create its folder.
  readManifestOf('xml', folder);
  const checkpoints = new Checkpoints(options.signal);
  const revise = async (transaction: Transaction): Promise<Manifest> => {
    const manifest = readManifestOf('xml', folder);
    const parts = await reviseParts(
      { transaction, layout: manifest, options, checkpoints },
      folder,
      manifest,
      await plan(checkpoints),
    );
    await checkpoints.pause();
    return { ...manifest, parts, results: undefined };
  };
  await changeStore(folder, revise, options.budget);
}
