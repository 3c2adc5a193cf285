import { XmlTapeError } from '../../../support/errors.js';
import { formatCount } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output } from '../../output.js';
import { isRdfStore, readStore } from '../../stores/read-store.js';

export async function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const [path] = args.operands;
  const isRdf = isRdfStore(path);
  const { pages, problems } = isRdf
    ? (await import('../../rdf/open.js')).readRdfStore(path, (store) => store.verify())
    : readStore(path, (store) => store.verify());
  if (problems.length > 0) {
    const advice = 'Restore it from a copy, or build it again from its sources.';
    throw new XmlTapeError('STORE_DAMAGED', [`${path} is damaged`, ...problems, advice].join('\n'));
  }
  output.line(
    `${path} is sound: ${pages === 1 ? '1 page passes its checksum' : `${formatCount(pages)} pages pass their checksums`}, and ${isRdf ? 'its indexes agree' : 'the index agrees with the text'}`,
  );
  return ExitStatus.success;
}
