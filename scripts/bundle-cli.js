// Replaces the command's modules in dist/cli with CommonJS bundles, since Node takes longer to load them, and its
// ES module loader, than to answer a query. The bundles stay one folder below dist, where the paths to the
// workers and to package.json hold. The server is part of the command, and its page goes to dist/cli/page.
import { rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

// The builder, the tuner and the server are apart so that a query does not parse them, and the errors so that every
// bundle throws one class.
const ENTRY_POINTS = [
  'src/cli/main.ts',
  'src/build/build-store.ts',
  'src/store/tuning.ts',
  'src/server/server.ts',
  'src/server/query-worker.ts',
  'src/errors.ts',
];
const PAGE_FILES = ['index.html', 'icon.svg', 'main.ts', 'style.css'];

const linkBundles = {
  name: 'link-bundles',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\/(.*\/)?(build-store|tuning|server|errors)\.js$/ }, ({ path }) => ({
      path: `./${basename(path)}`,
      external: true,
    }));
  },
};

for (const folder of ['dist/cli', 'dist/server']) rmSync(folder, { recursive: true, force: true });
await build({
  entryPoints: ENTRY_POINTS,
  entryNames: '[name]',
  outdir: 'dist/cli',
  bundle: true,
  plugins: [linkBundles],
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
});
writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');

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
