// Run as a process of its own, so that the peak memory is the build's alone. Prints the milliseconds.
import { buildIndex } from 'xmltape';

const [xmlPath, storePath, options] = process.argv.slice(2);
const start = performance.now();
await buildIndex(xmlPath, storePath, JSON.parse(options));
console.log(String(performance.now() - start));
