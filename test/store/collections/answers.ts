import { expect } from 'vitest';
import { openStore } from '../../../src/index.js';
import { READINGS } from '../../faults/samples.mjs';

/** Verifies a store of `library` documents, and returns its ids and answers, for comparing with another's. */
export function answersOf(path: string) {
  const store = openStore(path);
  try {
    expect(store.verify().problems).toEqual([]);
    const ids = [...store.query('/ | //node() | //@*').ids()];
    const table = [...store.export('//book')].join('');
    return { documents: [...store.documents()], ids, table, readings: READINGS.map((read) => read(store)) };
  } finally {
    store.close();
  }
}
