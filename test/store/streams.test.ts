import { spawn, spawnSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { createGunzip, gzipSync } from 'node:zlib';
import { Store as N3Store } from 'n3';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { addDocuments, buildIndex, openStore } from '../../src/index.js';
import { dataFactory, loadRdf, openRdfStore, updateRdf } from '../../src/rdf/index.js';
import { buildStore, streamOf, temporaryFolder } from '../helpers/stores.js';

const iri = (name: string) => dataFactory.namedNode(`urn:${name}`);
const quadOf = (value: string) => dataFactory.quad(iri('s'), iri('p'), dataFactory.literal(value));
const tripleOf = (value: string) => `<urn:s> <urn:p> "${value}" .\n`;

function fileOf(text: string) {
  const path = join(temporaryFolder(), 'input');
  writeFileSync(path, text);
  return path;
}

/** Each kind of store has an input in two pieces, which hold the values a and b. */
const XML = {
  pieces: ['<r><v>a</v>', '<v>b</v></r>'],
  items: ['<r><v>a</v>', '<v>b</v></r>'],
  create: (values: string[]) => buildStore(`<r><v>${values.join('</v><v>')}</v></r>`, { name: 'first' }),
  valuesIn(path: string) {
    const store = openStore(path);
    const values = [...store.query('//v')].map((node) => node.text());
    store.close();
    return values.sort();
  },
};
const RDF = {
  pieces: ['a', 'b'].map(tripleOf),
  items: ['a', 'b'].map(quadOf),
  async create(values: string[]) {
    const path = join(temporaryFolder(), 'store');
    await loadRdf(values.map(quadOf), path);
    return path;
  },
  async valuesIn(path: string) {
    const store = openRdfStore(path);
    const values = [];
    for await (const quad of store.match()) values.push(quad.object.value);
    store.close();
    return values.sort();
  },
};

/** An input that takes its time, so that a stream after it has to wait. */
async function* slowly(text: string) {
  await delay(60);
  yield text;
}

const CALLS = [
  { name: 'buildIndex', kind: XML, before: ['old'], after: ['a', 'b'], call: buildIndex },
  {
    name: 'addDocuments',
    kind: XML,
    before: ['old'],
    after: ['a', 'b', 'old'],
    call: (input, path, options?) => addDocuments(path, input, options),
  },
  { name: 'loadRdf', kind: RDF, before: ['old'], after: ['a', 'b'], call: loadRdf },
  {
    name: 'updateRdf (add)',
    kind: RDF,
    before: ['old'],
    after: ['a', 'b'],
    call: (add, path, options?) => updateRdf(path, { remove: slowly(tripleOf('old')), add }, options),
  },
  {
    name: 'updateRdf (remove)',
    kind: RDF,
    before: ['a', 'b', 'old'],
    after: ['new', 'old'],
    call: (remove, path, options?) => updateRdf(path, { remove, add: [quadOf('new')] }, options),
  },
];

const ENDINGS = ['ends at once', 'ends late', 'fails at once', 'fails late'];

async function* generate([first, second]: unknown[], ending: string) {
  if (ending === 'fails at once') throw new Error('gone');
  yield first;
  if (ending.endsWith('late')) await delay(30);
  if (ending === 'fails late') throw new Error('gone');
  yield second;
}

function childOutput([first, second]: string[], ending: string) {
  // A child that is to fail writes its first piece and then waits, so that its output cannot end first.
  const pause = ending.startsWith('fails') ? 'read line;' : ending === 'ends late' ? 'sleep 0.05;' : '';
  const child = spawn('sh', ['-c', `printf %s "$0"; ${pause} printf %s "$1"`, first, second]);
  const { stdout } = child;
  const fail = () => {
    stdout.destroy(new Error('gone'));
    child.kill();
  };
  if (ending === 'fails at once') process.nextTick(fail);
  if (ending === 'fails late') setTimeout(fail, 30);
  return stdout;
}

const SOURCES = {
  'a file stream'({ pieces }, ending) {
    if (ending === 'fails at once') return createReadStream(join(temporaryFolder(), 'gone'));
    const highWaterMark = ending.endsWith('late') ? 1 : undefined;
    const stream = createReadStream(fileOf(pieces.join('')), { highWaterMark });
    // A paused stream is not started by a listener for its data.
    if (ending === 'fails late')
      stream.pause().on('data', () => stream.bytesRead > 9 && stream.destroy(new Error('gone')));
    return stream;
  },
  'a child process': ({ pieces }, ending) => childOutput(pieces, ending),
  async *'a generator around a child process'({ pieces }, ending) {
    yield* childOutput(pieces, ending);
  },
  'a web stream'({ pieces }, ending) {
    return new ReadableStream({
      async start(controller) {
        for await (const piece of generate(pieces, ending)) controller.enqueue(Buffer.from(piece));
        controller.close();
      },
    });
  },
  'an async generator': ({ pieces }, ending) => generate(pieces, ending),
  'an emitter'({ items }, ending) {
    const emitter = new EventEmitter();
    queueMicrotask(async () => {
      try {
        for await (const item of generate(items, ending)) emitter.emit('data', item);
        emitter.emit('end');
      } catch (error) {
        emitter.emit('error', error);
      }
    });
    return emitter;
  },
};

/** Sources that never give anything, each with a way to see that it was released. */
function silentSources() {
  const [stream, emitter, cancel] = [new PassThrough(), new EventEmitter(), vi.fn()];
  return [
    { source: stream, isReleased: () => stream.destroyed },
    { source: new ReadableStream({ cancel }), isReleased: () => cancel.mock.calls.length === 1 },
    { source: emitter, isReleased: () => emitter.listenerCount('data') === 0 && emitter.emit('error', 0) },
  ];
}

describe.each(CALLS)('$name', ({ kind, before, after, call }) => {
  const cases = Object.keys(SOURCES).flatMap((source) => ENDINGS.map((ending) => [source, ending]));

  test.each(cases)('takes all or nothing from %s that %s', async (source, ending) => {
    const path = await kind.create(before);
    const writing = call(SOURCES[source](kind, ending), path);
    const fails = ending.startsWith('fails');
    if (fails) {
      await expect(writing).rejects.toMatchObject({
        code: 'INPUT_UNREADABLE',
        message: expect.stringContaining('gone'),
      });
    } else await writing;
    expect(await kind.valuesIn(path)).toEqual(fails ? before : after);
  });

  test('refuses a stream that was already read or destroyed', async () => {
    const path = await kind.create(before);
    const [read, partlyRead, destroyed] = [0, 1, 2].map(() => Readable.from(kind.pieces));
    const [locked, cancelled] = [0, 1].map(() => new Blob(kind.pieces).stream());
    const given = streamOf(kind.pieces.join(''));
    await read.toArray();
    await once(partlyRead, 'readable');
    partlyRead.read();
    destroyed.destroy();
    locked.getReader();
    await cancelled.cancel();
    await call(given, await kind.create(before));
    for (const stream of [read, partlyRead, destroyed, locked, cancelled, given]) {
      await expect(call(stream, path)).rejects.toThrow(/input stream: it (was already|is locked|was given)/);
    }
    expect(await kind.valuesIn(path)).toEqual(before);
  });

  test('releases its stream on every failure', async () => {
    const path = await kind.create(before);
    const expectReleased = async (code: string, fail: (source) => Promise<unknown>) => {
      for (const { source, isReleased } of silentSources()) {
        await expect(fail(source)).rejects.toMatchObject({ code });
        expect(isReleased()).toBe(true);
      }
    };
    await expectReleased('INVALID_ARGUMENT', (source) => call(source, path, { onProgress: 1 }));
    await expectReleased('INVALID_ARGUMENT', (source) => call(source, path, null));
    await expectReleased('INVALID_ARGUMENT', (source) => call([source], path));
    await expectReleased('ABORTED', (source) => call(source, path, { signal: AbortSignal.timeout(5) }));
    const holder = new PassThrough();
    const holding = call(holder, path);
    holder.write(kind.pieces[0]);
    // The call holds the lock by the time that it takes a piece which it did not ask for at first.
    await vi.waitUntil(() => holder.readableLength === 0, 60_000);
    holder.write('\n');
    await vi.waitUntil(() => holder.readableLength === 0, 60_000);
    await expectReleased('STORE_LOCKED', (source) => call(source, path));
    holder.end(kind.pieces[1]);
    await holding;
    expect(await kind.valuesIn(path)).toEqual(after);
  });
});

test('an update releases the additions when the removals fail, or when a key is misspelt', async () => {
  const path = await RDF.create(['old']);
  for (const updateOf of [(add) => ({ remove: fileOf('not RDF'), add }), (added) => ({ added })]) {
    for (const { source, isReleased } of silentSources()) {
      await expect(updateRdf(path, updateOf(source))).rejects.toThrow(/input:1|the update must be/);
      expect(isReleased()).toBe(true);
    }
  }
});

test('an update refuses one stream as both inputs, but takes a collection as both', async () => {
  const path = await RDF.create(['a', 'b']);
  for (const input of [Readable.from(RDF.items), generate(RDF.items, 'ends at once'), RDF.items.values()])
    await expect(updateRdf(path, { remove: input, add: input })).rejects.toThrow('it was given twice');
  const iterable = { [Symbol.asyncIterator]: () => generate(RDF.items, 'ends at once') };
  for (const input of [RDF.items, new N3Store(RDF.items).match(), iterable])
    await updateRdf(path, { remove: input, add: input });
  expect(await RDF.valuesIn(path)).toEqual(['a', 'b']);
});

test('a stream that waits for its turn is held back', async () => {
  const path = await RDF.create(['old']);
  const values = Array.from({ length: 2000 }, (_, index) => String(index));
  let [pulled, emitted, isPaused] = [0, 0, false];
  const stream = new Readable({
    objectMode: true,
    read: () => stream.push(pulled < values.length ? quadOf(values[pulled++]) : null),
  });
  const emitter = Object.assign(new EventEmitter(), {
    pause() {
      isPaused = true;
    },
    resume() {
      isPaused = false;
      setImmediate(() => {
        while (!isPaused && emitted < values.length) emitter.emit('data', quadOf(values[emitted++]));
        if (emitted === values.length) emitter.emit('end');
      });
    },
  });
  emitter.resume();
  for (const [add, countOf] of [
    [emitter, () => emitted],
    [stream, () => pulled],
  ]) {
    const remove = new PassThrough();
    const updating = updateRdf(path, { remove, add });
    await delay(30);
    expect(countOf()).toBeLessThan(300);
    remove.end();
    await updating;
    expect(await RDF.valuesIn(path)).toHaveLength(values.length + 1);
  }
});

test('an emitter that closes before its end is an error', async () => {
  const [path, emitter] = [await RDF.create(['old']), new EventEmitter()];
  const loading = loadRdf(emitter, path);
  emitter.emit('data', quadOf('a'));
  emitter.emit('close');
  await expect(loading).rejects.toThrow('it closed before its end');
  expect(await RDF.valuesIn(path)).toEqual(['old']);
});

test('a caller may put back what it has read, or pass an iterator over the rest', async () => {
  const path = await RDF.create(['old']);
  const [whole, rest] = [0, 1].map(() => createReadStream(fileOf(RDF.pieces.join(''))));
  await Promise.all([once(whole, 'readable'), once(rest, 'readable')]);
  rest.read(RDF.pieces[0].length);
  whole.unshift(whole.read(4));
  await loadRdf(whole, path);
  expect(await RDF.valuesIn(path)).toEqual(['a', 'b']);
  await loadRdf(rest.iterator(), path);
  expect(await RDF.valuesIn(path)).toEqual(['b']);
});

test('a stream that cannot prove that all was put back is taken with a warning', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const text = `${RDF.pieces.join('')}# é`;
  const gunzip = () => createGunzip().end(gzipSync(text));
  await loadRdf(gunzip(), await RDF.create(['old']));
  expect(warn).not.toHaveBeenCalled();
  const sources = [gunzip, () => new PassThrough().end(text), () => createReadStream(fileOf(text), 'utf8')];
  for (const inputOf of [(stream) => stream, (stream) => stream.iterator()]) {
    for (const source of sources) {
      const [path, stream] = [await RDF.create(['old']), source()];
      await once(stream, 'readable');
      stream.unshift(stream.read(4));
      await loadRdf(inputOf(stream), path);
      expect(await RDF.valuesIn(path)).toEqual(['a', 'b']);
    }
  }
  expect(warn.mock.calls.map(([, { code }]) => code)).toEqual(sources.map(() => 'XMLTAPE_PARTLY_READ'));
});

test('a partly read stream is refused if it lacks bytes or has another reader', async () => {
  const path = await RDF.create(['old']);
  const file = createReadStream(fileOf(RDF.pieces.join('')));
  await once(file, 'readable');
  file.read(RDF.pieces[0].length);
  const shared = new PassThrough();
  shared.write(RDF.pieces[0]);
  await shared.iterator().next();
  shared.write(RDF.pieces[1]);
  for (const stream of [file, shared])
    await expect(loadRdf(stream, path)).rejects.toThrow('it was already read');
  file.destroy();
  expect(await RDF.valuesIn(path)).toEqual(['old']);
});

test('an iterable may be given again if it starts over, and not otherwise', async () => {
  const ownIterator = (symbol: symbol) => {
    let items: Iterator<unknown>;
    const iterator = {
      next: () => items.next(),
      [symbol]() {
        items = RDF.items.values();
        return iterator;
      },
    };
    return iterator;
  };
  const emitter = Object.assign(new EventEmitter(), {
    [Symbol.asyncIterator]: () => generate(RDF.items, 'ends at once'),
  });
  for (const input of [ownIterator(Symbol.iterator), ownIterator(Symbol.asyncIterator), emitter]) {
    for (const path of [await RDF.create(['old']), await RDF.create(['old'])]) {
      await loadRdf(input, path);
      expect(await RDF.valuesIn(path)).toEqual(['a', 'b']);
    }
  }
  const path = await RDF.create(['old']);
  for (const input of [RDF.items.values(), generate(RDF.items, 'ends at once')]) {
    await loadRdf(input, path);
    await expect(loadRdf(input, path)).rejects.toThrow(/^cannot read the input stream: it was given twice/);
    expect(await RDF.valuesIn(path)).toEqual(['a', 'b']);
  }
});

test('a server can still answer a request whose body was refused', async () => {
  const server = createServer((request, response) => {
    buildIndex(request, '').catch(({ code }) => response.end(code));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const { port } = server.address() as AddressInfo;
    const response = await fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body: '<a/>' });
    expect(await response.text()).toBe('INVALID_ARGUMENT');
  } finally {
    server.close().closeAllConnections();
  }
});

test('the type RdfInput takes an RDF/JS stream', () => {
  const modules = join(import.meta.dirname, '../../node_modules');
  const program = join(temporaryFolder(), 'program.mts');
  writeFileSync(
    program,
    `import type { Stream } from ${JSON.stringify(join(modules, '@rdfjs/types/stream.js'))};
    import type { RdfInput } from ${JSON.stringify(join(modules, '../src/rdf/types.js'))};
    export const inputOf = (stream: Stream): RdfInput => stream;`,
  );
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ');
  const { status, stdout } = spawnSync(join(modules, '.bin/tsc'), [...flags, program], { encoding: 'utf8' });
  expect([status, stdout]).toEqual([0, '']);
});
