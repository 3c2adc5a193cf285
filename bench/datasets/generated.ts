import { join } from 'node:path';
import { type Generator, generateFile } from '../generators/generator.js';
import type { Written } from '../generators/xml-writer.js';
import type { Dataset, Document, Query, Recipe } from './dataset.js';

export interface GeneratedDocument extends Document {
  written: Written;
}

export function generateDocument(
  shape: Generator,
  folder: string,
  { bytes, seed }: Recipe,
): GeneratedDocument {
  const xmlPath = join(folder, `${shape.name}.xml`);
  const written = generateFile(shape, bytes, seed, xmlPath);
  return { xmlPath, origin: `generated with seed ${seed}`, answers: new Map(), written };
}

export function generatedDataset(shape: Generator, queries: readonly Query[]): Dataset {
  return {
    name: shape.name,
    family: shape.name,
    shape,
    queries,
    prepare: async (folder, recipe) => generateDocument(shape, folder, recipe),
    prepareTenfold: (folder, recipe) =>
      generateDocument(shape, folder, { ...recipe, bytes: recipe.bytes * 10 }),
  };
}
