/** Random changes, made to a store and to its model. Source files are deleted after each. */

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { addDocuments, buildIndex, removeDocuments } from '../../../src/index.js';
import { MANIFEST_NAME } from '../../../src/storage/commit/store-files.js';
import type { BuildOptions } from '../../../src/store/types.js';
import { systemError, withFileCalls } from '../../faults/file-calls.mjs';
import type { Random } from '../../helpers/random.js';
import { streamOf, temporaryFolder } from '../../helpers/stores.js';
import { type Draft, Model } from './model.js';

const FOLDERS = ['east', 'north', 'west'];
const FILES = ['a.xml', 'b.xml', 'c.xml.gz', 'deep/d.xml', 'e.xml'];
const MOST_DOCUMENTS = 12;
/** Spaces before the root element. A part with the first escapes merging, even ahead of one with the second. */
const PADDING = { large: 2_600_000, medium: 270_000 };

export class Changes {
  readonly model = new Model();
  readonly path = join(temporaryFolder(), 'store');
  private readonly sources = temporaryFolder();

  constructor(
    private readonly random: Random,
    private readonly makeXml: () => string,
  ) {}

  async build(options: BuildOptions) {
    const [first, ...others] = FILES.map((file) => this.draft(join(this.sources, 'first', file)));
    const drafts = [{ ...first, xml: ' '.repeat(PADDING.large) + first.xml }, ...others];
    await this.withFiles(drafts, () => buildIndex(this.sources, this.path, options));
    this.model.add(drafts);
  }

  /** Each kind of change, as often as it should be made. */
  get kinds() {
    const { addFiles, addFolder, addStream, addPadded, remove, skipBad } = this;
    const { refuseBad, refuseUnknownName, abort, failWrite } = this;
    return [
      addFiles,
      addFolder,
      addStream,
      addPadded,
      remove,
      remove,
      skipBad,
      refuseBad,
      refuseUnknownName,
      abort,
      failWrite,
    ];
  }

  async addFiles(drafts = this.drafts()) {
    await this.withFiles(drafts, (paths) => addDocuments(this.path, paths));
    this.model.add(drafts);
  }

  async addPadded() {
    const [first, ...others] = this.drafts(3);
    await this.addFiles([...others, { ...first, xml: ' '.repeat(PADDING.medium) + first.xml }]);
  }

  async addFolder() {
    const folder = join(this.sources, this.random.pick(FOLDERS));
    const files = FILES.filter((_, index) => index === 1 || this.random.chance(0.4));
    const drafts = files.map((file) => this.draft(join(folder, file)));
    await this.withFiles(drafts.toReversed(), () => addDocuments(this.path, folder));
    this.model.add(drafts);
  }

  async addStream() {
    const name = this.random.pick([undefined, 'piped', ...this.model.names.slice(1, 4)]);
    const draft = this.draft(name ?? 'stdin');
    await addDocuments(this.path, streamOf(draft.xml, 1000), { name });
    this.model.add([draft]);
  }

  /** The first document stays, as long as there is another, so that its part does too. */
  async remove(names = this.someNames()) {
    if (names.length === 0) return;
    await removeDocuments(this.path, names);
    this.model.remove(names);
  }

  async skipBad() {
    const [bad, ...good] = this.drafts(2);
    const skipped: string[] = [];
    const onSkip = (name: string) => skipped.push(name);
    await this.amongGood(bad, good, (paths) => addDocuments(this.path, paths, { skipBad: true, onSkip }));
    expect(skipped).toEqual([bad.name]);
    this.model.add(good);
  }

  async refuseBad() {
    const [bad, ...good] = this.drafts(2);
    await this.amongGood(bad, good, (paths) => {
      const code = existsSync(bad.name) ? 'XML_MALFORMED' : 'INPUT_UNREADABLE';
      return this.expectRefused(() => addDocuments(this.path, paths), code, bad.name);
    });
  }

  async refuseUnknownName() {
    const names = [...this.someNames(), 'unknown.xml'];
    await this.expectRefused(() => removeDocuments(this.path, names), 'DOCUMENT_NOT_FOUND', 'unknown.xml');
  }

  async abort() {
    const controller = new AbortController();
    const { signal } = controller;
    const stopAt = this.random.pick(['reading', 'indexing']);
    const onProgress = ({ phase }) => phase === stopAt && controller.abort();
    await this.withFiles(this.drafts(), (paths) =>
      this.expectRefused(() => addDocuments(this.path, paths, { signal, onProgress }), 'ABORTED'),
    );
    const names = this.model.names.slice(-1);
    if (names.length > 0)
      await this.expectRefused(() => removeDocuments(this.path, names, { signal }), 'ABORTED');
  }

  /** Every add writes its text, its index and the manifest. */
  async failWrite() {
    let writesLeft = this.random.between(0, 2);
    const fillDisk = ({ kind }, proceed) => {
      if (kind === 'write' && writesLeft-- === 0) throw systemError('ENOSPC', kind);
      return proceed();
    };
    const add = async (paths: string[]) => {
      const { error, leftOpen } = await withFileCalls(this.path, fillDisk, () =>
        addDocuments(this.path, paths),
      );
      expect(leftOpen).toEqual([]);
      if (error) throw error;
    };
    await this.withFiles(this.drafts(), (paths) =>
      this.expectRefused(() => add(paths), 'IO_ERROR', 'ENOSPC'),
    );
  }

  private draft(name: string): Draft {
    return { name, xml: this.makeXml() };
  }

  /** Under distinct names, some of which the store may already have. */
  private drafts(fewest = 1) {
    const { random } = this;
    const names = new Set<string>();
    for (const count = random.between(fewest, 3); names.size < count; ) {
      names.add(join(this.sources, random.pick(FOLDERS), random.pick(FILES)));
    }
    return [...names].map((name) => this.draft(name));
  }

  private someNames() {
    const { names } = this.model;
    const candidates = names.length > 1 ? names.slice(1) : names;
    const sure = this.random.pick(candidates);
    const odds = names.length > MOST_DOCUMENTS ? 0.4 : 0.1;
    return candidates.filter((name) => name === sure || this.random.chance(odds));
  }

  private async withFiles(drafts: readonly Draft[], use: (paths: string[]) => Promise<void>) {
    for (const { name, xml } of drafts) {
      mkdirSync(dirname(name), { recursive: true });
      writeFileSync(name, name.endsWith('.gz') ? gzipSync(xml) : xml);
    }
    await use(drafts.map(({ name }) => name));
    rmSync(this.sources, { recursive: true });
  }

  /** The bad file is either malformed or missing. */
  private amongGood(bad: Draft, good: Draft[], use: (paths: string[]) => Promise<void>) {
    const written = this.random.chance(0.5) ? [...good, { ...bad, xml: `<open>${bad.xml}` }] : good;
    const paths = good.map(({ name }) => name).toSpliced(this.random.between(0, good.length), 0, bad.name);
    return this.withFiles(written, () => use(paths));
  }

  private async expectRefused(change: () => Promise<void>, code: string, mention = '') {
    const state = () => [readdirSync(this.path), readFileSync(join(this.path, MANIFEST_NAME), 'utf8')];
    const before = state();
    await expect(change()).rejects.toMatchObject({ code, message: expect.stringContaining(mention) });
    expect(state()).toEqual(before);
  }
}
