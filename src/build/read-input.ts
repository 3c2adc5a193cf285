import { type ReadListener, sourceOf } from '../input/sources/input-bytes.js';
import type { NamedInput } from '../input/sources/inputs.js';
import type { XmlSink } from '../xml/events.js';
import { type ReadOptions, readDocument } from '../xml/read-document.js';
import { readSmallFile } from '../xml/read-input.js';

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
