import { dblp } from '../generators/dblp.js';
import { irregular } from '../generators/irregular.js';
import { treebank } from '../generators/treebank.js';
import { xmark } from '../generators/xmark.js';
import type { Dataset } from './dataset.js';
import { generatedDataset } from './generated.js';
import { DBLP_QUERIES, IRREGULAR_QUERIES, TREEBANK_QUERIES, XMARK_QUERIES } from './queries.js';
import { realDataset } from './real.js';

export const GENERATED_DATASETS: readonly Dataset[] = [
  generatedDataset(xmark, XMARK_QUERIES),
  generatedDataset(dblp, DBLP_QUERIES),
  generatedDataset(treebank, TREEBANK_QUERIES),
  generatedDataset(irregular, IRREGULAR_QUERIES),
];

const [likeXmark, likeDblp, likeTreebank] = GENERATED_DATASETS;

export const DATASETS: readonly Dataset[] = [
  ...GENERATED_DATASETS,
  realDataset('xmark-f1', likeXmark, 'data/xmark/xmark-f1.xml.gz', 'answers/xmark-f1.tsv'),
  realDataset('xmark-f0.01', likeXmark, 'data/xmark/xmark-f0.01.xml.gz'),
  realDataset('dblp-excerpt', likeDblp, 'data/dblp/dblp.xml', 'answers/dblp.tsv'),
  realDataset('treebank-gum', likeTreebank, 'data/treebank/gum.xml', 'answers/treebank.tsv'),
];
