import type { XmlSink } from '../source/events.js';
import { type ReadListener, sourceOf } from '../source/input-bytes.js';
import type { NamedInput } from '../source/inputs.js';
import { type ReadOptions, readDocument } from '../source/read-document.js';
import { readSmallFile } from '../source/small-file.js';

/** Reads a file or a stream into a sink. */
export async function readInput(
  named: NamedInput,
  sink: XmlSink,
  options: ReadOptions,
  onRead: ReadListener = () => {},
): Promise<void> {
  const { name, input, isOnce } = named;
  const size = typeof input !== 'string' || isOnce ? undefined : readSmallFile(name, input, sink, options);
  if (size !== undefined) return onRead(size);
  return readDocument(sourceOf(named, onRead), sink, options);
}
