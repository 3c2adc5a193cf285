// This module decides which files a DTD may read. A document is not trusted to choose them, and nothing is
// fetched.

import { accessSync, constants, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix, sep } from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Member, memberBytes, readWhole } from '../../input/archives/member.js';
import { Decoder } from '../../input/encoding/decoder.js';
import { detectEncoding } from '../../input/encoding/detect.js';
import { unreadableFile } from '../../input/sources/read-file.js';
import { systemCode, XmlTapeError } from '../../support/errors.js';
import { Fault } from '../fault.js';

/**
 * A DTD file's real path, or the reason for refusing it. The reason never reveals whether a file outside the
 * allowed folders exists.
 */
export type Location = { path: string; refusal?: undefined } | { path?: undefined; refusal: string };

const REMOTE: Location = { refusal: 'remote files are never fetched' };
const UNAVAILABLE: Location = { refusal: "it is not a file in or below the document's folder" };

export class DtdFiles {
  /** The real path of the DTD that the user named. */
  readonly namedPath: string | undefined;
  private readonly documentPath: string | undefined;
  /** The document, if it is in an archive. A DTD file in the archive has the path `ARCHIVE/MEMBER`. */
  private readonly member: Member | undefined;

  constructor(documentPath: string | undefined, namedPath: string | undefined, member?: Member) {
    this.member = member;
    this.documentPath = documentPath;
    this.namedPath = namedPath === undefined ? undefined : realNamedPath(namedPath);
  }

  /** Resolves a system identifier. `base` is the DTD file that contains it, or undefined for the document. */
  locate(systemId: string, base: string | undefined): Location {
    const { member } = this;
    const memberBase = base === undefined ? member?.path : this.memberPathOf(base);
    if (member && memberBase !== undefined) {
      const location = locateInArchive(systemId, memberBase, member);
      if (location.path !== undefined || this.namedPath === undefined) return location;
    }
    const from = (memberBase === undefined ? base : undefined) ?? this.documentPath ?? this.namedPath;
    const baseUrl = pathToFileURL(from ?? '.').href;
    if (!URL.canParse(systemId, baseUrl)) return UNAVAILABLE;
    const url = new URL(systemId, baseUrl);
    if (url.protocol !== 'file:' || url.host !== '' || url.pathname.startsWith('//')) return REMOTE;
    if (from === undefined) return { refusal: 'a stream has no folder to look in' };
    try {
      const path = realpathSync.native(fileURLToPath(url));
      if (!this.isInside(path) || !statSync(path).isFile()) return UNAVAILABLE;
      accessSync(path, constants.R_OK);
      return { path };
    } catch {
      // Besides the system's errors, an identifier can spell what no path holds, such as a zero byte.
      return UNAVAILABLE;
    }
  }

  /** Returns the text of a file that `locate` found, with its line ends normalised. */
  readText(path: string): FileText {
    const memberPath = this.memberPathOf(path);
    const isOnDisk = this.member === undefined || memberPath === undefined;
    const { text, problem } = decode(isOnDisk ? readBytes(path) : readMember(this.member, memberPath, path));
    return { text: text.replace(/\r\n?/g, '\n'), problem };
  }

  private memberPathOf(path: string): string | undefined {
    const prefix = `${this.member?.archive.name}/`;
    const memberPath = path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
    return memberPath !== undefined && this.member?.archive.dtdFiles.has(memberPath) ? memberPath : undefined;
  }

  private isInside(path: string): boolean {
    return [this.namedPath, this.documentPath].some(
      (file) => file !== undefined && path.startsWith(join(realpathSync.native(dirname(file)), sep)),
    );
  }
}

/** A document may name any file of its archive, and none outside it. */
function locateInArchive(systemId: string, base: string, { archive }: Member): Location {
  if (/^(?:(?!file:)[a-z][a-z\d+.-]+:|\/\/)/i.test(systemId)) return REMOTE;
  const path = posix.join(posix.dirname(base), unescapeUrl(systemId));
  if (archive.dtdFiles.has(path)) return { path: `${archive.name}/${path}` };
  if (archive.missedDtdFiles === undefined) return { refusal: 'it is not a file in the archive' };
  archive.missedDtdFiles.add(path);
  return { refusal: 'it has not come yet in the stream. If it comes later, give the archive as a file' };
}

function realNamedPath(path: string): string {
  try {
    const real = realpathSync.native(path);
    if (statSync(real).isFile()) return real;
  } catch (error) {
    if (systemCode(error) !== undefined) throw unreadableFile(path, error);
  }
  throw new XmlTapeError('INPUT_UNREADABLE', `cannot read ${path}: a DTD must be a regular file`);
}

const MAX_DTD_FILE_BYTES = 64 * 2 ** 20;

/** A file's decoded text. If `problem` is set, the text stops where the problem occurs. */
export interface FileText {
  text: string;
  problem?: string;
}

function readMember({ archive }: Member, memberPath: string, path: string): Buffer {
  const content = archive.dtdFiles.get(memberPath) ?? Buffer.alloc(0);
  if (memberBytes({ archive, path, content }) > MAX_DTD_FILE_BYTES) throw tooLarge(path);
  return readWhole(content, path);
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_DTD_FILE_BYTES) return readFileSync(path);
  } catch (error) {
    throw unreadableFile(path, error);
  }
  throw tooLarge(path);
}

function tooLarge(path: string): Fault {
  const limit = `${MAX_DTD_FILE_BYTES / 2 ** 20} MiB`;
  return new Fault(0, `the DTD file ${path} is larger than the limit of ${limit}`, 'LIMIT_EXCEEDED');
}

function decode(bytes: Buffer): FileText {
  const { codec, markBytes, problem } = detectEncoding(bytes);
  if (problem !== undefined) return { text: '', problem: withoutFlagAdvice(problem) };
  const decoder = new Decoder(codec, markBytes, false);
  const text = decoder.push(bytes.subarray(markBytes)).toString();
  decoder.end();
  return { text, problem: decoder.problem && withoutFlagAdvice(decoder.problem) };
}

/** Replaces the advice to pass `--encoding`, which applies to documents and not to DTD files. */
function withoutFlagAdvice(problem: string): string {
  return problem.replace(/; .*--encoding.*/, '; declare the real encoding with <?xml encoding="..."?>');
}
