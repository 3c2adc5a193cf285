import { dblp } from './dblp.js';
import { dictionary } from './dictionary.js';
import type { Generator } from './generator.js';
import { irregular } from './irregular.js';
import { treebank } from './treebank.js';
import { xmark } from './xmark.js';

export const GENERATORS: readonly Generator[] = [xmark, dblp, dictionary, treebank, irregular];
