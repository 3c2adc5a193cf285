import { closeSync, openSync, writeFileSync } from 'node:fs';
import { Random } from './random.js';
import { type Sink, type Written, XmlWriter } from './xml-writer.js';

export const DEFAULT_SEED = 1;

export interface Generator {
  readonly name: string;
  /** Selects the elements that it writes as records. */
  readonly recordPath: string;
  /** Writes about `bytes` bytes. It may leave elements open. */
  write(xml: XmlWriter, random: Random, bytes: number): void;
}

export function generate(generator: Generator, bytes: number, seed: number, sink: Sink): Written {
  const xml = new XmlWriter(sink);
  generator.write(xml, new Random(seed), bytes);
  return xml.finish();
}

export function generateFile(generator: Generator, bytes: number, seed: number, path: string): Written {
  const file = openSync(path, 'w');
  try {
    return generate(generator, bytes, seed, (chunk) => writeFileSync(file, chunk));
  } finally {
    closeSync(file);
  }
}
