import { basex } from './basex/basex.js';
import type { Engine } from './engine.js';
import { fontoxpath, libxml2 } from './npm-peers.js';
import { pugixml } from './pugixml.js';

export const PEERS: readonly Engine[] = [basex, pugixml, libxml2, fontoxpath];
