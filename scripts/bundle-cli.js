// Replaces the command's modules in dist/cli with CommonJS bundles, since Node takes longer to load them, and its
// ES module loader, than to answer a query. The bundles stay one folder below dist, where the paths to the
// workers and to package.json hold. The server is part of the command, and its page goes to dist/cli/page.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { build } from 'esbuild';

// By name. The builder, the tuner, search, XQuery, Parquet, the server and RDF are apart so that an XPath query does not parse them,
// and the errors so that every bundle throws one class.
const BUNDLES = {
  main: 'src/cli/launcher.ts',
  command: 'src/cli/main.ts',
  'build-store': 'src/build/build-store.ts',
  'build-worker': 'src/build/threads/build-worker.ts',
  'scan-worker': 'src/build/threads/scan-worker.ts',
  codecs: 'src/input/unpack/codecs/decode.ts',
  'codec-worker': 'src/input/unpack/codecs/worker.ts',
  tuning: 'src/store/tuning.ts',
  search: 'src/search/search.ts',
  xquery: 'src/xquery/api/engine.ts',
  parquet: 'src/export/parquet/parquet-file.ts',
  rdf: 'src/rdf/index.ts',
  'rdf-reading': 'src/rdf/reading.ts',
  server: 'src/server/server.ts',
  'query-worker': 'src/server/workers/query-worker.ts',
  'sparql-worker': 'src/server/workers/sparql-worker.ts',
  errors: 'src/support/errors.ts',
};
const PAGE_FILES = ['index.html', 'icon.svg', 'main.ts', 'style.css', 'rdf/index.html', 'rdf/main.ts'];

const bundleOfSource = new Map(Object.entries(BUNDLES).map(([name, source]) => [resolve(source), name]));

/** An import of a bundle's source loads that bundle, and copies none of it. */
const linkBundles = {
  name: 'link-bundles',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\/.*\.js$/ }, ({ path, resolveDir }) => {
      const name = bundleOfSource.get(resolve(resolveDir, path.replace(/\.js$/, '.ts')));
      return name && { path: `./${name}.js`, external: true };
    });
    // The library gives `requireModule` the path of a compiled file, which may be a bundle's source too.
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(/'\.\.\/\.\.\/dist\/([\w/-]+)\.js'/g, (literal, file) => {
        const name = bundleOfSource.get(resolve(`src/${file}.ts`));
        return name ? `'./${name}.js'` : literal;
      }),
    }));
  },
};

/** In the bundle of `rdf query`, the table of commands keeps its text, but no other command's code. */
const dropOtherCommands = {
  name: 'drop-other-commands',
  setup(bundler) {
    bundler.onResolve({ filter: /\.js$/ }, ({ path, importer, kind }) => {
      const isCommand = kind === 'dynamic-import' && basename(importer) === 'commands.ts';
      return isCommand && path !== './query.js' ? { path, external: true } : undefined;
    });
  },
};

/** Makes a bundle into the function that src/cli/launcher.ts runs, and saves its bytecode. */
function precompile(name) {
  const path = `dist/cli/${name}.js`;
  const source = `(function (require, __filename, __dirname) {${readFileSync(path, 'utf8')}})`;
  writeFileSync(path, source);
  // Every function is compiled now. The flag is set back because V8 refuses bytecode that was saved under other flags.
  setFlagsFromString('--no-lazy');
  const compiled = new Script(source);
  setFlagsFromString('--lazy');
  const bytecode = compiled.createCachedData();
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(bytecode, crc32(source)));
  writeFileSync(
    `dist/cli/${name}-${process.version}-${process.arch}.bytecode`,
    Buffer.concat([checksum, bytecode]),
  );
}

const FOR_NODE = {
  outdir: 'dist/cli',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  supported: { 'dynamic-import': false },
  packages: 'external',
  minify: true,
  lineLimit: 200,
  banner: { js: "'use strict';const moduleUrl=require('node:url').pathToFileURL(__filename).href;" },
  define: { 'import.meta.url': 'moduleUrl' },
  logLevel: 'warning',
};

for (const folder of ['dist/cli', 'dist/server']) rmSync(folder, { recursive: true, force: true });
await build({ ...FOR_NODE, entryPoints: BUNDLES, plugins: [linkBundles] });
await build({ ...FOR_NODE, entryPoints: { 'rdf-query': BUNDLES.command }, plugins: [dropOtherCommands] });
writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
precompile('command');
precompile('rdf-query');

await build({
  entryPoints: PAGE_FILES.map((file) => `src/server/page/${file}`),
  outdir: 'dist/cli/page',
  bundle: true,
  loader: { '.html': 'copy', '.svg': 'copy' },
  format: 'esm',
  target: 'es2022',
  minify: true,
  lineLimit: 200,
  logLevel: 'warning',
});
