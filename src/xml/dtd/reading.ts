import { FORBIDDEN_CHARACTER, PARAMETER_REFERENCE } from '../syntax/patterns.js';
import { checkDepth, checkHeld, type ExpansionBudget } from './budget.js';
import type { Cursor } from './cursor.js';
import { Dtd } from './dtd.js';
import type { DtdFiles, FileText } from './files.js';

/** A parameter entity's value or file. `base` is the file that declares it, or undefined for the document. */
export type ParameterEntity = { text: string } | { systemId: string; base: string | undefined };

/** An identifier that was looked for, and the real path that it led to. */
export interface Lookup {
  systemId: string;
  base: string | undefined;
  path: string | undefined;
}

/** Each reference costs this much of the expansion budget on top of its text, for the work of entering it. */
const REFERENCE_COST = 32;

const SPACE = '[ \\t\\n]';
const EQUALS = `${SPACE}*=${SPACE}*`;
const TEXT_DECLARATION_START = new RegExp(`^<\\?xml${SPACE}`);
const TEXT_DECLARATION = new RegExp(
  `<\\?xml(?:${SPACE}+version${EQUALS}(["'])1\\.[0-9]+\\1)?` +
    `${SPACE}+encoding${EQUALS}(["'])[A-Za-z][\\w.-]*\\2${SPACE}*\\?>`,
  'y',
);

/**
 * The state of reading one DTD. It holds the declarations so far, and enters parameter entities and files.
 */
export class DtdReading {
  readonly dtd = new Dtd();
  readonly cursor: Cursor;
  readonly isStandalone: boolean;
  readonly lookups = new Map<ParameterEntity, Lookup>();
  /**
   * Whether declarations still take effect. They stop after a parameter entity that was not read, because it
   * might have overridden them (XML 1.0 §5.1).
   */
  isProcessing = true;
  private readonly files: DtdFiles;
  private readonly budget: ExpansionBudget;
  private readonly parameters = new Map<string, ParameterEntity>();
  private readonly fileTexts = new Map<string, FileText>();

  constructor(cursor: Cursor, files: DtdFiles, budget: ExpansionBudget, isStandalone: boolean) {
    this.cursor = cursor;
    this.files = files;
    this.budget = budget;
    this.isStandalone = isStandalone;
  }

  /** The first declaration of a name wins. */
  declareParameter(name: string, entity: ParameterEntity): void {
    if (!this.parameters.has(name)) this.parameters.set(name, entity);
  }

  /** Charges the expansion budget. The caller must give a position to any fault that this throws. */
  spend(bytes: number): void {
    this.budget.spend(bytes, 0);
    checkHeld(this.budget.spent, 'the DTD', 0);
  }

  /**
   * Consumes the parameter-entity reference at the cursor and enters its text. Returns false if that text
   * cannot be read. `isWhole` is true if the reference lies between declarations.
   */
  enterReference(isWhole: boolean): boolean {
    const cursor: Cursor = this.cursor;
    const origin = cursor.at;
    const reference = cursor.match(PARAMETER_REFERENCE);
    if (reference === undefined) cursor.fail('this "%" does not begin a reference; write "&#37;" in a value');
    if (!isWhole && cursor.path === undefined) {
      cursor.fail(`in the internal subset, ${reference} cannot be used inside a declaration`, origin);
    }
    const name = reference.slice(1, -1);
    const entity = this.parameters.get(name);
    if (entity === undefined) {
      const problem = `the parameter entity ${reference} is not defined`;
      if (this.isStandalone && cursor.frames.length === 1) cursor.fail(problem, origin);
      return this.passOver(problem);
    }
    if (cursor.frames.some((frame) => frame.entity === name)) {
      cursor.fail(`the parameter entity ${reference} refers to itself`, origin);
    }
    cursor.placing(origin, () => {
      checkDepth(cursor.frames.length, 0);
      this.spend(REFERENCE_COST + ('text' in entity ? entity.text.length : 0));
    });
    if ('text' in entity) {
      cursor.enter({ text: entity.text, entity: name, path: undefined, origin, isWhole });
      return true;
    }
    const path = this.locate(entity);
    if (path !== undefined) this.enterFile(path, name, origin, isWhole);
    return path !== undefined;
  }

  /** Enters a file, past its text declaration. */
  enterFile(path: string, entity: string | undefined, origin: number, isWhole: boolean): void {
    const { cursor } = this;
    const { text, problem } = cursor.placing(origin, () => this.textOf(path));
    cursor.enter({ text, entity, path, origin, isWhole });
    this.checkCharacters();
    if (problem !== undefined) cursor.fail(problem, text.length);
    if (TEXT_DECLARATION_START.test(text) && cursor.match(TEXT_DECLARATION) === undefined) {
      cursor.fail(
        'the declaration of a DTD file takes perhaps a version, then an encoding, and nothing else',
      );
    }
  }

  /** Fails if the current text holds a character that XML forbids. */
  checkCharacters(): void {
    const found = FORBIDDEN_CHARACTER.exec(this.cursor.frame.text);
    if (found === null) return;
    const hex = found[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    this.cursor.fail(`the character U+${hex} is not allowed in XML`, found.index);
  }

  private locate(entity: Omit<Lookup, 'path'>): string | undefined {
    const known = this.lookups.get(entity);
    if (known !== undefined) return known.path;
    const { path, refusal } = this.files.locate(entity.systemId, entity.base);
    this.lookups.set(entity, { ...entity, path });
    if (path === undefined) this.passOver(`${entity.systemId} was not read: ${refusal}`);
    return path;
  }

  private textOf(path: string): FileText {
    let file = this.fileTexts.get(path);
    if (file === undefined) {
      file = this.files.readText(path);
      this.fileTexts.set(path, file);
      this.budget.dtdFileBytes += file.text.length;
    }
    this.spend(file.text.length);
    return file;
  }

  private passOver(reason: string): false {
    this.dtd.entities.unread ??= reason;
    if (!this.isStandalone) this.isProcessing = false;
    return false;
  }
}
