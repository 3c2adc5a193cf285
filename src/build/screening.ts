import type { NamedInput } from '../input/sources/inputs.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { type ErrorCode, XmlTapeError } from '../support/errors.js';
import type { XmlSink } from '../xml/events.js';
import type { ReadOptions } from '../xml/read-document.js';
import { readInput } from '../xml/read-input.js';
import { checkDepth } from './limits.js';

const FAULTS_OF_A_FILE: readonly ErrorCode[] = ['INPUT_UNREADABLE', 'XML_MALFORMED', 'LIMIT_EXCEEDED'];

/** Takes a document and keeps nothing of it. */
class Discard implements XmlSink {
  depth = 0;

  write(): void {}
  attribute(): void {}
  text(): void {}
  comment(): void {}
  instruction(): void {}

  tagId(): number {
    return 0;
  }

  startElement(): void {
    checkDepth(++this.depth);
  }

  endElement(): void {
    this.depth--;
  }
}

/**
 * The inputs that can be indexed. A builder cannot take back half a document, so each file is read once for
 * nothing first. A stream or a pipe cannot be read twice, and is passed on unseen.
 */
export async function withoutBadFiles(
  inputs: readonly NamedInput[],
  options: ReadOptions,
  onSkip: (document: string, error: XmlTapeError) => void,
  checkpoints: Checkpoints,
): Promise<NamedInput[]> {
  const sink = new Discard();
  const good: NamedInput[] = [];
  for (const input of inputs) {
    try {
      sink.depth = 0;
      if (!input.isOnce) await readInput(input, sink, { ...options, onRepair: undefined });
      good.push(input);
    } catch (error) {
      if (!(error instanceof XmlTapeError && FAULTS_OF_A_FILE.includes(error.code))) throw error;
      onSkip(input.name, error);
    }
    await checkpoints.afterDocument();
  }
  if (good.length === 0)
    throw new XmlTapeError('INPUT_UNREADABLE', 'every input was skipped, so nothing was changed');
  return good;
}
