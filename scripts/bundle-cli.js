// Replaces the command's modules in dist/cli with CommonJS bundles, since Node takes longer to load them, and its
// ES module loader, than to answer a query. The bundles stay one folder below dist, where the paths to the
// workers and to package.json hold.
import { rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

// The builder is apart so that a query does not parse it, and the errors so that both sides throw one class.
const ENTRY_POINTS = ['src/cli/main.ts', 'src/build/build-store.ts', 'src/errors.ts'];

const linkBundles = {
  name: 'link-bundles',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\/(.*\/)?(build-store|errors)\.js$/ }, ({ path }) => ({
      path: `./${basename(path)}`,
      external: true,
    }));
  },
};

rmSync('dist/cli', { recursive: true, force: true });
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
