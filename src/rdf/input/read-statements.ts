/* The entry point for RDF input. It turns files, streams and RDF/JS quads into validated statements. */

import type * as RDF from '@rdfjs/types';
import { Listing } from '../../input/archives/listing.js';
import { readTar } from '../../input/archives/tar-stream.js';
import { throwIfAborted } from '../../input/byte-stream.js';
import { checkEncodingLabel } from '../../input/document-text.js';
import { documentSourceOf } from '../../input/sources/input-bytes.js';
import { type Input, memberOf, type NamedInput, totalBytes } from '../../input/sources/inputs.js';
import { check, checkPath, checkSignal, isRecord } from '../../support/checks.js';
import { fileIri } from '../iri.js';
import type { DeclaredPrefixes } from '../prefixes.js';
import { isAbsoluteIri, type Statement, statementOf } from '../statement.js';
import { factory, RDF_NS } from '../terms.js';
import type { Graph, RdfInput, UpdateOptions } from '../types.js';
import { blankScopes } from './blank-nodes.js';
import { FORMAT_NAMES, formatByEnding, RDF_FILES } from './formats.js';
import type { Parsing } from './parsing.js';
import { readFile } from './read-file.js';
import { readQuads } from './read-quads.js';
import { openStream } from './streams.js';

export interface ReadSettings extends UpdateOptions {
  include?: readonly string[];
  /** If this is false, and not just absent, an error suggests it where it would help. */
  recover?: boolean;
  /** Whether a blank node label in a file names the store's node with that label. By default, none does. */
  keepsLabel?: (label: string) => boolean;
  /** Collects the prefixes that the files declare. */
  prefixes?: DeclaredPrefixes;
}

type Receiver = Pick<Parsing, 'statementOf' | 'take'>;

/** Wraps an error from the caller's `take`, so that the parsers do not report it as bad input. */
class TakeFailure extends Error {}

const ANYTHING = /^/;

/**
 * Stops the keys from keeping the parser's input alive. V8 stores a key as its first character plus a slice
 * of the whole input string. Matching a regular expression makes V8 copy it into a flat string.
 */
function detachKeys({ subject, predicate, object, graph }: Statement): void {
  ANYTHING.test(subject);
  ANYTHING.test(predicate);
  ANYTHING.test(object);
  if (graph !== undefined) ANYTHING.test(graph);
}

/**
 * Passes each statement of the input to `take`, repeats included. Some checks come after a statement is
 * passed, so the statements are valid only if the promise resolves. An error from `take` is rethrown
 * unchanged.
 */
export async function readStatements(
  input: RdfInput,
  settings: ReadSettings,
  take: (statement: Statement) => void,
): Promise<void> {
  checkSettings(settings);
  const context = contextOf(settings.graph);
  const receiver: Receiver = {
    statementOf(quad) {
      const statement = statementOf(quad);
      detachKeys(statement);
      const isMoved = context !== undefined && (quad.graph?.termType ?? 'DefaultGraph') === 'DefaultGraph';
      return isMoved ? { ...statement, graph: context.graph, time: context.time } : statement;
    },
    take(statement) {
      try {
        take(statement);
      } catch (cause) {
        throw new TakeFailure('', { cause });
      }
    },
  };
  try {
    await readInput(input, settings, receiver);
  } catch (error) {
    throw error instanceof TakeFailure ? error.cause : error;
  }
}

async function readInput(input: RdfInput, settings: ReadSettings, receiver: Receiver): Promise<void> {
  throwIfAborted(settings.signal, 'the input');
  if (typeof input === 'string' || (Array.isArray(input) && typeof input[0] === 'string')) {
    const paths: string[] = [input].flat();
    for (const path of paths) checkPath('input', path);
    return readFiles(paths, settings, receiver);
  }
  const stream = await openStream(input, settings.signal);
  if (!stream.holdsText)
    return readQuads(stream.items, settings, (quad) => receiver.take(receiver.statementOf(quad)));
  return readFiles([stream.items], settings, receiver);
}

async function readFiles(
  inputs: readonly Input[],
  {
    baseIri,
    format,
    encoding,
    signal,
    onProgress,
    onPassOver,
    include,
    prefixes,
    recover,
    onRepair,
    keepsLabel = () => false,
  }: ReadSettings,
  receiver: Receiver,
): Promise<void> {
  const { inputs: files, onContents } = await Listing.of(inputs, { onPassOver, signal, include }, RDF_FILES);
  const total = onProgress && totalBytes(files);
  const nextScope = blankScopes(keepsLabel);
  let bytesRead = 0;
  const onRead = (bytes: number): void => {
    bytesRead += bytes;
    onProgress?.({ phase: 'reading', bytesRead, totalBytes: total });
  };
  const declare = (prefix: string, namespace: string): void => prefixes?.add(prefix, namespace);
  const read = (file: NamedInput, listener: typeof onRead): Promise<void> => {
    const parsing = {
      baseIri: baseIri ?? fileIri(file.name),
      factory: nextScope(),
      offersRecover: recover === false,
      declare,
      ...receiver,
    };
    const settings = {
      format: format ?? formatByEnding(memberOf(file)?.path),
      encoding,
      signal,
      recover,
      onRepair,
    };
    return readFile(documentSourceOf(file, listener), parsing, settings);
  };
  for (const file of files) {
    const settings = { signal, dtd: false as const, onRead, onContents };
    if (file.tar) await readTar(file, file.tar, settings, (member) => read(member, () => {}));
    else await read(file, onRead);
  }
}

function checkSettings({ format, baseIri, graph, encoding, signal }: UpdateOptions): void {
  const formats = Object.keys(FORMAT_NAMES);
  check(format === undefined || formats.includes(format), 'format', `one of ${formats.join(', ')}`, format);
  const isAbsolute = typeof baseIri === 'string' && isAbsoluteIri(baseIri);
  check(baseIri === undefined || isAbsolute, 'baseIri', 'an absolute IRI', baseIri);
  check(graph === undefined || (isRecord(graph) && 'termType' in graph), 'graph', 'an RDF/JS term', graph);
  check(encoding === undefined || typeof encoding === 'string', 'encoding', 'a string', encoding);
  checkEncodingLabel(encoding);
  checkSignal(signal);
}

/** The named graph or the valid time that the option `graph` stands for. */
function contextOf(graph: Graph | undefined): Pick<Statement, 'graph' | 'time'> | undefined {
  if (graph === undefined) return undefined;
  const anyTerm: RDF.NamedNode = factory.namedNode(`${RDF_NS}type`);
  return statementOf(factory.quad(anyTerm, anyTerm, anyTerm, graph));
}
