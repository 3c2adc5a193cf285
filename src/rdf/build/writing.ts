import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import type { TripleIndex } from '../tapes/triple-index.js';

/** What each stage of writing a part needs. */
export interface Writing {
  /** The older parts, which the new part does not replace. */
  readonly kept: TripleIndex;
  readonly file: TapeFileWriter;
  readonly payloadSize: number;
  readonly scratch: Scratch;
  readonly checkpoints: Checkpoints;
}
