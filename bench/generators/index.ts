import { dblp } from './dblp.js';
import type { Generator } from './generator.js';
import { irregular } from './irregular.js';
import { treebank } from './treebank.js';
import { xmark } from './xmark.js';

export const GENERATORS: readonly Generator[] = [xmark, dblp, treebank, irregular];
