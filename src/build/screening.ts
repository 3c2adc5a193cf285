import type { NamedInput } from '../input/sources/inputs.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { type ErrorCode, XmlTapeError } from '../support/errors.js';
import type { XmlSink } from '../xml/events.js';
import type { ReadOptions } from '../xml/read-document.js';
import { readInput } from '../xml/read-input.js';
import { checkDepth } from './limits.js';

const SKIPPABLE_ERRORS: readonly ErrorCode[] = ['INPUT_UNREADABLE', 'XML_MALFORMED', 'LIMIT_EXCEEDED'];

/** A sink that checks the nesting depth and discards everything else. */
class DiscardingSink implements XmlSink {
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
 * Returns the inputs that can be indexed. The builder cannot undo half a document, so each file is first read
 * once just to check it. A stream or a pipe cannot be read twice, so it is passed on unchecked.
 */
export async function withoutBadFiles(
  inputs: readonly NamedInput[],
  options: ReadOptions,
  onSkip: (document: string, error: XmlTapeError) => void,
  checkpoints: Checkpoints,
): Promise<NamedInput[]> {
  const sink = new DiscardingSink();
  const good: NamedInput[] = [];
  for (const input of inputs) {
    try {
      sink.depth = 0;
      if (!input.isOnce) await readInput(input, sink, { ...options, onRepair: undefined });
      good.push(input);
    } catch (error) {
      if (!(error instanceof XmlTapeError && SKIPPABLE_ERRORS.includes(error.code))) throw error;
      onSkip(input.name, error);
    }
    await checkpoints.afterDocument();
  }
  if (good.length === 0)
    throw new XmlTapeError('INPUT_UNREADABLE', 'every input was skipped, so nothing was changed');
  return good;
}
