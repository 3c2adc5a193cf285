/** This is the task loop that the workers of both kinds of store run. */

import { type MessagePort, parentPort } from 'node:worker_threads';
import { Failure } from '../failure.js';
import { PIECE_CHARACTERS } from '../limits.js';
import type { Download, Piece, Question, Reply, Task } from '../tasks.js';

export interface Text {
  mediaType: string;
  fragments: Iterable<string>;
  /** The first piece has at least this many characters, unless it is the last. */
  firstCharacters?: number;
}

export type Content = Text | { mediaType: string; bytes: Iterable<Uint8Array> };

/** A worker's open version of the store. It receives only the tasks for its kind of store. */
export interface OpenVersion {
  answer(question: Question): object;
  export(download: Download): Content;
  close(): void;
}

function* piecesOfBytes(type: string, bytes: Iterable<Uint8Array>): Generator<Piece, void> {
  // A view is copied, because a message would otherwise carry the whole buffer behind it.
  for (const view of bytes) yield { type, body: new Uint8Array(view), isLast: false };
  yield { type, body: '', isLast: true };
}

function* piecesOfText({
  mediaType,
  fragments,
  firstCharacters = PIECE_CHARACTERS,
}: Text): Generator<Piece, void> {
  const type = `${mediaType}; charset=utf-8`;
  let text = '';
  let wanted = firstCharacters;
  for (const fragment of fragments) {
    text += fragment;
    if (text.length < wanted) continue;
    yield { type, body: text, isLast: false };
    text = '';
    wanted = PIECE_CHARACTERS;
  }
  yield { type, body: text, isLast: true };
}

export function serveTasks(open: () => OpenVersion): void {
  let version: OpenVersion | undefined;
  let pieces: Generator<Piece, void> | undefined;

  function perform(task: Task): unknown {
    if (task.kind === 'more') return pieces?.next().value;
    pieces?.return();
    pieces = undefined;
    if (task.kind === 'open') {
      version?.close();
      version = undefined;
      version = open();
      return undefined;
    }
    if (!version) throw new Error('a task came before the store was opened');
    if (task.kind !== 'export') return version.answer(task);
    const content = version.export(task);
    pieces = 'bytes' in content ? piecesOfBytes(content.mediaType, content.bytes) : piecesOfText(content);
    return pieces.next().value;
  }

  function replyTo(task: Task): Reply {
    try {
      return { value: perform(task) };
    } catch (error) {
      const { code, message } = Failure.from(error);
      return { code, message };
    }
  }

  const port = parentPort as MessagePort;
  port.on('message', (task: Task) => port.postMessage(replyTo(task)));
}
