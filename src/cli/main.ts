#!/usr/bin/env node
import { toXmlTapeError } from '../errors.js';
import { parseArguments, unknownName, usageError } from './arguments.js';
import { type Command, commands } from './commands.js';
import { ClosedPipe, ExitStatus, Output, printDiagnostic } from './output.js';

function findCommand(name: string): Command {
  const command = commands.find((candidate) => candidate.name === name);
  if (command) return command;
  if (name.startsWith('-')) throw usageError(unknownName('flag', name, ['--help', '--version']));
  const names = commands.map((candidate) => candidate.name);
  throw usageError(unknownName('command', name, names));
}

async function printHelp(output: Output, command?: Command): Promise<ExitStatus> {
  const { commandHelp, overview } = await import('./help.js');
  output.line(command ? commandHelp(command) : overview());
  return ExitStatus.success;
}

async function dispatch([name, ...rest]: string[], output: Output): Promise<ExitStatus> {
  if (name === undefined) {
    printDiagnostic((await import('./help.js')).overview());
    return ExitStatus.error;
  }
  if (name === '--version' || name === '-V') {
    output.line((await import('./help.js')).version());
    return ExitStatus.success;
  }
  if (name === '--help' || name === '-h' || name === 'help') {
    return printHelp(output, rest.length > 0 ? findCommand(rest[0]) : undefined);
  }
  const command = findCommand(name);
  const args = parseArguments(command, rest);
  if (args.has('help')) return printHelp(output, command);
  const { run } = await command.load();
  return run(args, output);
}

async function main(argv: string[]): Promise<ExitStatus> {
  const output = new Output();
  try {
    try {
      return await dispatch(argv, output);
    } finally {
      output.flush();
    }
  } catch (error) {
    if (error instanceof ClosedPipe) return ExitStatus.success;
    printDiagnostic(`xmltape: ${toXmlTapeError(error, 'run the command').message}`);
    return ExitStatus.error;
  }
}

// All output is synchronous, so exiting loses none, and an unfinished standard input cannot delay the end.
main(process.argv.slice(2)).then(process.exit);
