/** The worker thread of an XML store. */

import { workerData } from 'node:worker_threads';
import { openStore, type Plan, type Store } from '../../index.js';
import type { InfoAnswer, OutlineAnswer, XmlAnswers } from '../api.js';
import { WORKER_BUFFER_PAGES, WORKER_CACHE_BYTES } from '../limits.js';
import type { WorkerSettings, XmlDownload, XmlQuestion } from '../tasks.js';
import { answerNode, answerQuery, answerSearch } from './answers.js';
import { summarizePaths } from './outline.js';
import { Tables } from './tables.js';
import { type OpenVersion, serveTasks } from './task-loop.js';
import { TimeLimit } from './time-limit.js';
import { answerXQuery } from './xquery-answer.js';

const { storePath, name, timeoutMs } = workerData as WorkerSettings;

/** One version of the store, with the answers that depend on nothing else. */
interface Opened {
  store: Store;
  tables: Tables;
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
  const { store, tables } = current;
  const time = new TimeLimit(timeoutMs);
  switch (question.kind) {
    case 'info':
      current.info ??= { name, kind: 'xml', ...store.info() };
      return current.info;
    case 'outline':
      current.outline ??= summarizePaths(store.paths(), performance.now() + timeoutMs);
      return current.outline;
    case 'query':
      return answerQuery(store, question.xpath, question, time);
    case 'table':
      return tables.page(question, time);
    case 'values':
      return tables.values(question, time);
    case 'search':
      return answerSearch(store, question, time);
    case 'xquery':
      return answerXQuery(store, question.query, question, time);
    case 'node':
      return answerNode(store, question.id);
    case 'explain':
      return explainCold(store, question.xpath);
  }
}

function openVersion(): OpenVersion {
  const store = open();
  const opened: Opened = { store, tables: new Tables(store, storePath) };
  return {
    answer: (question: XmlQuestion) => answer(opened, question),
    export: (download: XmlDownload) => opened.tables.download(download, new TimeLimit(timeoutMs)),
    close: () => store.close(),
  };
}

serveTasks(openVersion);
