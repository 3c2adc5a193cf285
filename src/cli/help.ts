/** Formats the text of `--help` from the table of commands. */

import { readFileSync } from 'node:fs';
import { formatTable } from '../support/format.js';
import { type Command, type Flag, helpFlag, usageLine } from './arguments.js';
import { commands } from './commands.js';
import { rdfCommands } from './rdf/commands.js';

export function version(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;
}

function section(title: string, lines: readonly string[]): string {
  return [`${title}:`, ...lines.map((line) => `  ${line}`)].join('\n');
}

function examplesSection(examples: readonly string[]): string {
  const lines = examples.map((example) => `xmltape ${example}`);
  return section('Examples', lines);
}

function flagRow({ name, short, value, choices, help }: Flag): string[] {
  return [
    `${short ? `-${short}, ` : '    '}--${name}${value ? ` ${value}` : ''}`,
    choices ? `${help}: ${choices.join(', ')}` : help,
  ];
}

function listing(purpose: string, listed: readonly Command[]): string {
  const rows = listed.map(({ name, operands, summary }) => [`${name} ${operands.join(' ')}`, summary]);
  return [
    purpose,
    'Usage: xmltape <command> [flags]',
    section('Commands', formatTable(rows)),
    examplesSection(listed.map(({ examples }) => examples[0])),
    "See 'xmltape <command> --help' for a command's flags, and 'xmltape --version' for the version.",
  ].join('\n\n');
}

export function overview(): string {
  return listing(
    'Index a large XML or RDF file once, then answer XPath, XQuery or SPARQL queries from disk.',
    commands,
  );
}

export function rdfOverview(): string {
  const purpose =
    'Index RDF once, then answer SPARQL queries from disk. info, verify and serve take an RDF store too.';
  return listing(purpose, rdfCommands);
}

export function commandHelp(command: Command): string {
  return [
    `Usage: ${usageLine(command)} [flags]`,
    `${command.summary}.\n${command.details}`,
    section('Flags', formatTable([...command.flags, helpFlag].map(flagRow))),
    examplesSection(command.examples),
  ].join('\n\n');
}
