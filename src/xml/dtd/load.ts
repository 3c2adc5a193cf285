import type { Member } from '../../input/archives/member.js';
import { SPACES } from '../syntax/patterns.js';
import type { ExpansionBudget } from './budget.js';
import { Cursor } from './cursor.js';
import type { Dtd } from './dtd.js';
import { DtdFiles } from './files.js';
import { DtdReading, type Lookup } from './reading.js';
import { readSubset } from './subset.js';
import { Tokens } from './tokens.js';

/** An external subset that was read without an internal subset, and the file lookups that it depended on. */
interface CachedDtd {
  dtd: Dtd;
  lookups: Lookup[];
  fileBytes: number;
  spent: number;
}

/** The DTDs that one build has read. Their files are assumed not to change during the build. */
export type DtdCache = Map<string, CachedDtd>;

const MAX_CACHED_DTDS = 8;

export interface DtdSettings {
  /** The document's path, or undefined for a stream. */
  documentPath: string | undefined;
  /** The document, if it is in an archive. */
  member?: Member;
  dtd: string | false | undefined;
  cache: DtdCache;
}

export interface DocumentProlog {
  /** The whole DOCTYPE declaration, if there is one. */
  doctype: string | undefined;
  /** The window index of the DOCTYPE, or else of the root element. */
  at: number;
  isStandalone: boolean;
}

/** Reads the internal subset, and then the external one if it may be read. */
export function loadDtd(prolog: DocumentProlog, settings: DtdSettings, budget: ExpansionBudget): Dtd {
  const files = new DtdFiles(
    settings.documentPath,
    settings.dtd === false ? undefined : settings.dtd,
    settings.member,
  );
  const cursor = new Cursor(prolog.doctype ?? '', prolog.at);
  const reading = new DtdReading(cursor, files, budget, prolog.isStandalone);
  const tokens = new Tokens(reading);
  const { systemId, hasSubset } = prolog.doctype === undefined ? NO_DOCTYPE : readDoctype(tokens);

  let path = files.namedPath;
  if (path === undefined && systemId !== undefined) {
    const location = files.locate(systemId, undefined);
    path = location.path;
    if (path === undefined) reading.dtd.entities.unread ??= `${systemId} was not read: ${location.refusal}`;
  }
  if (path === undefined) return reading.dtd;

  const { cache } = settings;
  const key = `${prolog.isStandalone} ${path}`;
  const cached = hasSubset ? undefined : cache.get(key);
  if (cached?.lookups.every((lookup) => files.locate(lookup.systemId, lookup.base).path === lookup.path)) {
    budget.dtdFileBytes = cached.fileBytes;
    budget.spent = cached.spent;
    return cached.dtd;
  }
  reading.enterFile(path, undefined, 0, true);
  readSubset(tokens);
  const { dtd, lookups } = reading;
  if (!hasSubset) {
    if (cache.size === MAX_CACHED_DTDS) cache.clear();
    cache.set(key, {
      dtd,
      lookups: [...lookups.values()],
      fileBytes: budget.dtdFileBytes,
      spent: budget.spent,
    });
  }
  return dtd;
}

interface Doctype {
  systemId: string | undefined;
  /** Whether it has an internal subset with anything in it. */
  hasSubset: boolean;
}

const NO_DOCTYPE: Doctype = { systemId: undefined, hasSubset: false };

function readDoctype(tokens: Tokens): Doctype {
  const { cursor } = tokens;
  tokens.reading.checkCharacters();
  cursor.take('<!DOCTYPE');
  tokens.space();
  tokens.qualifiedName('the name of the root element');
  const hasExternalId = tokens.skipSpace() && !cursor.sees('[') && !cursor.sees('>');
  const systemId = hasExternalId ? tokens.externalId('SYSTEM or PUBLIC', false) : undefined;
  tokens.skipSpace();
  let hasSubset = false;
  if (cursor.take('[')) {
    cursor.match(SPACES);
    hasSubset = !cursor.sees(']');
    readSubset(tokens);
    cursor.take(']');
  }
  tokens.close('DOCTYPE');
  return { systemId, hasSubset };
}
