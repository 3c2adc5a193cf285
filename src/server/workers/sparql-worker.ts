/** The worker thread of an RDF store. */

import { workerData } from 'node:worker_threads';
import { openRdfStore, type SparqlResult } from '../../rdf/reading.js';
import type { RdfInfoAnswer } from '../api.js';
import { SMALL_RESULT_CHARACTERS, WORKER_BUFFER_PAGES } from '../limits.js';
import type { RdfDownload, RdfQuestion, SparqlRequest, WorkerSettings } from '../tasks.js';
import { answerSparql, answerStatements } from './sparql-answer.js';
import { inAcceptedFormat } from './sparql-formats.js';
import { type OpenVersion, serveTasks } from './task-loop.js';

const { storePath, name, timeoutMs } = workerData as WorkerSettings;

function openVersion(): OpenVersion {
  const store = openRdfStore(storePath, { bufferPages: WORKER_BUFFER_PAGES });
  const run = ({ query, options }: SparqlRequest): SparqlResult =>
    store.query(query, { ...options, timeoutMs });
  let info: RdfInfoAnswer | undefined;
  return {
    answer(question: RdfQuestion) {
      if (question.kind === 'sparql') return answerSparql(() => run(question));
      if (question.kind === 'statements') return answerStatements(store, question);
      info ??= { name, kind: 'rdf', ...store.info() };
      return info;
    },
    export: (download: RdfDownload) => ({
      ...inAcceptedFormat(run(download), download.accept),
      firstCharacters: SMALL_RESULT_CHARACTERS,
    }),
    close: () => store.close(),
  };
}

serveTasks(openVersion);
