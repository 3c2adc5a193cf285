/** Reads the members of archives as documents, and keeps an archive's damage apart from a document's faults. */

import { checkMember } from '../input/archives/member.js';
import { readTar, type TarSettings } from '../input/archives/tar-stream.js';
import { memberOf, type NamedInput } from '../input/sources/inputs.js';
import { XmlTapeError } from '../support/errors.js';
import type { ReadOptions } from '../xml/read-document.js';

interface Options extends Pick<ReadOptions, 'member'>, TarSettings {
  onSkip: (document: string, error: XmlTapeError) => void;
}

/** Calls `read` for a file, a stream or a member, or else for each member of a tar archive in turn. */
export async function readEach<Given extends Options>(
  input: NamedInput,
  options: Given,
  read: (input: NamedInput, options: Given) => Promise<void>,
): Promise<void> {
  if (input.tar) {
    const uncounted = { ...options, onRead: (): void => {} };
    return readTar(input, input.tar, options, (member) => readEach(member, uncounted, read));
  }
  const member = memberOf(input);
  if (member === undefined) return read(input, options);
  // A skip is reported only once it is known that the archive is not to blame.
  const skips: [string, XmlTapeError][] = [];
  const onSkip: Options['onSkip'] = (document, error) => skips.push([document, error]);
  try {
    await read(input, { ...options, member, onSkip });
  } catch (error) {
    if (error instanceof XmlTapeError && error.code !== 'ABORTED')
      await checkMember(member, input.name, options.signal);
    throw error;
  }
  if (skips.length > 0) await checkMember(member, input.name, options.signal);
  for (const [document, error] of skips) options.onSkip(document, error);
}
