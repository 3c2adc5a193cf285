import { basex } from './basex.js';
import type { Engine } from './engine.js';
import { pugixml } from './pugixml.js';

export const PEERS: readonly Engine[] = [basex, pugixml];
