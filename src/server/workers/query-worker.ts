/** The worker thread of an XML store. */

import { workerData } from 'node:worker_threads';
import { openStore, type Plan, type Store } from '../../index.js';
import type { InfoAnswer, OutlineAnswer, XmlAnswers } from '../api.js';
import { WORKER_BUFFER_PAGES, WORKER_CACHE_BYTES } from '../limits.js';
import type { WorkerSettings, XmlDownload, XmlQuestion } from '../tasks.js';
import { answerNode, answerQuery } from './answers.js';
import { summarizePaths } from './outline.js';
import { type OpenVersion, serveTasks } from './task-loop.js';

const { storePath, name, timeoutMs } = workerData as WorkerSettings;

/** One version of the store, with the answers that depend on nothing else. */
interface Opened {
  store: Store;
  info?: InfoAnswer;
  outline?: OutlineAnswer;
}

function open(): Store {
  return openStore(storePath, { bufferPages: WORKER_BUFFER_PAGES, cacheBytes: WORKER_CACHE_BYTES });
}

/**
 * Explains a query on an empty buffer, so that its page reads do not depend on the worker's earlier queries.
 */
function explainCold(warm: Store, xpath: string): Plan {
  const cold = open();
  try {
    // After a write, only the warm store still has the version that the answer will name.
    return (warm.isCurrent() ? cold : warm).explain(xpath, { timeoutMs, cache: false });
  } finally {
    cold.close();
  }
}

function answer(current: Opened, question: XmlQuestion): XmlAnswers[keyof XmlAnswers] {
  const { store } = current;
  switch (question.kind) {
    case 'info':
      current.info ??= { name, kind: 'xml', ...store.info() };
      return current.info;
    case 'outline':
      current.outline ??= summarizePaths(store.paths(), performance.now() + timeoutMs);
      return current.outline;
    case 'query':
      return answerQuery(store, question.xpath, {
        offset: question.offset,
        limit: question.limit,
        timeoutMs,
      });
    case 'node':
      return answerNode(store, question.id);
    case 'explain':
      return explainCold(store, question.xpath);
  }
}

function openVersion(): OpenVersion {
  const store = open();
  const opened: Opened = { store };
  return {
    answer: (question: XmlQuestion) => answer(opened, question),
    export: ({ xpath }: XmlDownload) => ({
      mediaType: 'text/csv',
      fragments: store.export(xpath, { timeoutMs }),
    }),
    close: () => store.close(),
  };
}

serveTasks(openVersion);
