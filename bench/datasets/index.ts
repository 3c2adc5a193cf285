import type { Dataset } from './dataset.js';
import { xmark, xmarkSmall } from './xmark.js';

export const DATASETS: readonly Dataset[] = [xmark, xmarkSmall];
