/** Runs a QT3 query in its environment. The suite's documents are all in one store, as a user's would be. */

import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildIndex } from '../../../src/index.js';
import { documentName } from '../../../src/input/sources/inputs.js';
import { QueryRun } from '../../../src/query/run.js';
import { Catalog } from '../../../src/store/catalog.js';
import type { Item, Sequence } from '../../../src/xquery/model/items.js';
import { QName } from '../../../src/xquery/model/names.js';
import { DEFAULT_DECIMAL_FORMAT } from '../../../src/xquery/model/static-context.js';
import { type PrepareOptions, prepareQuery } from '../../../src/xquery/query.js';
import { ExecutionGuard } from '../../../src/xquery/runtime/guard.js';
import { createSerializer } from '../../../src/xquery/serialize/serializer.js';
import { StoredDocuments } from '../../../src/xquery/stored/documents.js';
import { descendants, type Element, fileOf, named, type TestCase } from './catalog.js';

/** The limit is there to name a case that hangs, and is far above what any case takes. */
const TIME_LIMIT_MS = 120_000;
const CASE_BLIND = 'http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind';
/** The suite's guide lets a driver put a collation of its own in place of this one. */
const OUR_CASE_BLIND = 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive';

export async function storeOfSources(cases: TestCase[], path: string) {
  const sources = cases.flatMap(({ environment }) => named(descendants(environment), 'source'));
  const files = [...new Set(sources.flatMap((source) => fileOf(source) ?? []))];
  const placeholder = (async function* () {
    yield '<none/>';
  })();
  await buildIndex(files.length > 0 ? files : placeholder, path, {
    threads: 1,
    skipBad: true,
    onSkip: () => {},
  });
  return Catalog.open(path, { cache: false });
}

function nameOf(written: string, namespaces: Record<string, string>) {
  const [prefix, local] = written.split(':');
  return local === undefined ? new QName('', written) : new QName(namespaces[prefix], local, prefix);
}

function storedName(source: Element) {
  return documentName(fileOf(source) as string);
}

/** One case's environment, in which its query and the queries of its assertions run. */
export class Environment {
  private readonly run: QueryRun;
  private readonly documents: StoredDocuments;
  private readonly options: PrepareOptions;
  private readonly variables = new Map<QName, Sequence>();
  private focus: Item | undefined;

  constructor(catalog: Catalog, { set, environment, result }: TestCase, isPlain: boolean) {
    const all = (name: string) => named(environment, name);
    const namespaces = Object.fromEntries(
      all('namespace').map(({ attributes }) => [attributes.prefix, attributes.uri]),
    );
    const setUri = new URL(`${basename(set)}.xml`, pathToFileURL(`${result.folder}/`)).href;
    const baseUri = all('static-base-uri')[0]?.attributes.uri ?? setUri;
    const absolute = (uri: string) => (URL.canParse(uri, setUri) ? new URL(uri, setUri).href : uri);
    const sources = named(descendants(environment), 'source');
    this.run = new QueryRun(catalog.buffer, 'auto', TIME_LIMIT_MS);
    this.documents = new StoredDocuments(catalog.parts, this.run, {
      documents: new Map(
        sources.map((each) => [
          absolute(each.attributes.uri ?? pathToFileURL(fileOf(each) as string).href),
          storedName(each),
        ]),
      ),
      collections: new Map(
        all('collection').map(({ attributes: { uri }, children }) => [
          uri && absolute(uri),
          named(children, 'source').map(storedName),
        ]),
      ),
    });
    // The default collection is the environment's, and not the whole store.
    const collection = this.documents.collection('');
    if (collection) this.documents.all = () => collection;
    const formats = all('decimal-format').map(
      ({ attributes: { name, ...properties }, namespaces: inScope }) => {
        const key = name === undefined ? '' : nameOf(name, { ...namespaces, ...inScope }).key;
        return [key, { ...DEFAULT_DECIMAL_FORMAT, ...properties }] as const;
      },
    );
    const collation = all('collation').find(({ attributes }) => attributes.default === 'true')?.attributes
      .uri;
    this.options = {
      namespaces: new Map(Object.entries(namespaces)),
      variables: [],
      baseUri: baseUri === '#UNDEFINED' ? undefined : baseUri,
      defaultCollation: collation?.replace(CASE_BLIND, OUR_CASE_BLIND),
      decimalFormats: new Map(formats),
      isPlain,
    };
    this.bind(environment, namespaces);
  }

  /** Runs a query. A `result` is bound to `$result`, for an assertion. */
  evaluate(query: string, result?: Sequence) {
    const { program, context } = this.start(query, result);
    return this.run.evaluate(() => new Attempt(() => program.body.evaluate(context))).value;
  }

  /** Runs a query as the command does, writing its result as it is computed. */
  serialize(query: string, result?: Sequence) {
    const { module, program, context } = this.start(query, result);
    const write = () => {
      const out = createSerializer(module.statics, { form: 'standard' });
      let text = '';
      for (const _ of program.body.emitInSteps(context, out)) text += out.take();
      out.finish();
      return text + out.take();
    };
    return this.run.evaluate(() => new Attempt(write)).value;
  }

  private start(query: string, result: Sequence | undefined) {
    const bound = result
      ? [...this.variables, [new QName('', 'result'), result] as const]
      : [...this.variables];
    const prepared = prepareQuery(query.replaceAll(CASE_BLIND, OUR_CASE_BLIND), {
      ...this.options,
      variables: bound.map(([name]) => name),
      // An assertion judges the planner, and so does not use it.
      isPlain: this.options.isPlain || result !== undefined,
    });
    const context = prepared.program.start({
      guard: new ExecutionGuard(this.run),
      documents: this.documents,
      focus: this.focus,
      variables: new Map(bound.map(([name, value]) => [name.key, value])),
      zoneMinutes: 0,
      trace: () => {},
    });
    return { ...prepared, context };
  }

  private bind(environment: Element[], namespaces: Record<string, string>) {
    for (const element of environment) {
      const { role, name, select } = element.attributes;
      const inScope = { ...namespaces, ...element.namespaces };
      if (element.name === 'param') this.variables.set(nameOf(name, inScope), this.evaluate(select));
      if (element.name === 'context-item') this.focus = this.evaluate(select)[0];
      if (element.name !== 'source' || !role) continue;
      const document = this.documents.named(storedName(element));
      if (!document) throw new Error(`${element.attributes.file} could not be indexed`);
      if (role === '.') this.focus = document;
      else this.variables.set(nameOf(role.slice(1), inScope), [document]);
    }
  }
}

/** Carries a thrown value past the meter, which would turn it into an error of the library. */
class Attempt<Value> {
  private readonly outcome: { value: Value } | { thrown: unknown };

  constructor(work: () => Value) {
    try {
      this.outcome = { value: work() };
    } catch (thrown) {
      this.outcome = { thrown };
    }
  }

  get value() {
    if ('thrown' in this.outcome) throw this.outcome.thrown;
    return this.outcome.value;
  }
}
