// Run as a process of its own, so that the peak memory is the build's alone.
import { buildIndex } from 'xmltape';

const [xmlPath, storePath] = process.argv.slice(2);
const start = performance.now();
await buildIndex(xmlPath, storePath);
const ms = performance.now() - start;
console.log(JSON.stringify({ ms, peakMemoryBytes: process.resourceUsage().maxRSS * 1024 }));
