import { toXmlTapeError } from '../support/errors.js';
import { type Command, parseArguments, unknownName, usageError } from './arguments.js';
import { commands } from './commands.js';
import { ClosedPipe, ExitStatus, Output, printDiagnostic } from './output.js';

/** These commands take an XML store or an RDF store, so `rdf` before them is optional. */
const FOR_BOTH_KINDS = ['info', 'verify', 'serve'];

/** Returns the command that the first words name, and the remaining words. */
function findCommand(words: readonly string[]): [Command, string[]] {
  const [first] = words;
  if (first === 'rdf' && FOR_BOTH_KINDS.includes(words[1])) return findCommand(words.slice(1));
  const length = first === 'rdf' ? 2 : 1;
  const name = words.slice(0, length).join(' ');
  const command = commands.find((candidate) => candidate.name === name);
  if (command) return [command, words.slice(length)];
  if (first.startsWith('-')) throw usageError(unknownName('flag', first, ['--help', '--version']));
  const names = commands.map((candidate) => candidate.name);
  throw usageError(
    unknownName('command', name, length > 1 ? names.filter((each) => each.startsWith('rdf ')) : names),
  );
}

function asksForHelp(word: string | undefined): boolean {
  return word === '--help' || word === '-h' || word === 'help';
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
  const topic = asksForHelp(name) ? rest : [name, ...rest];
  if (topic.length === 0) return printHelp(output);
  if (topic[0] === 'rdf' && (topic.length === 1 || asksForHelp(topic[1]))) {
    const text = (await import('./help.js')).rdfOverview();
    if (name === 'rdf' && rest.length === 0) {
      printDiagnostic(text);
      return ExitStatus.error;
    }
    output.line(text);
    return ExitStatus.success;
  }
  const [command, words] = findCommand(topic);
  if (asksForHelp(name)) return printHelp(output, command);
  const args = parseArguments(command, words);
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
