import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { commands } from '../../src/cli/commands.js';
import { commandHelp } from '../../src/cli/help.js';
import { projectRoot, Workspace } from './workspace.js';

const workspace = new Workspace();

function parse(name: string, ...argv: string[]) {
  const command = commands.find((candidate) => candidate.name === name);
  if (!command) throw new Error(`no command ${name}`);
  return parseArguments(command, argv);
}

describe('help', () => {
  it('lists every command', () => {
    const result = workspace.run('--help');
    expect(result).toMatchObject({ status: 0, stderr: '' });
    for (const { name } of commands) expect(result.stdout).toContain(`\n  ${name} <`);
  });

  it('describes one command, without needing its operands', () => {
    const result = workspace.run('query', '--help');
    expect(result).toMatchObject({ status: 0, stderr: '' });
    expect(result.stdout).toMatch(/^Usage: xmltape query.*--buffer-pages N.*Examples:\n {2}xmltape query/s);
  });

  it('is an error when no command is given', () => {
    expect(workspace.run()).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('Usage:') });
  });

  it("prints the package's version", () => {
    const { version } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
    expect(workspace.run('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  });

  it.each(commands)('and the reference both cover every flag of $name', (command) => {
    const sections = readFileSync(join(projectRoot, 'docs/cli.md'), 'utf8').split('\n## ');
    const reference = sections.find((section) => section.startsWith(`${command.name}\n`));
    expect(reference).toContain(`xmltape ${command.name} `);
    // One section describes the flags that every command with a FILE has.
    const onFiles = sections.find((section) => section.startsWith('An XML file in place of a store'));
    const shared = command.operands[0].includes('| FILE') ? onFiles : '';
    for (const { name } of command.flags) {
      expect(commandHelp(command)).toContain(`--${name}`);
      expect(reference + shared).toContain(`--${name}`);
    }
  });
});

describe('arguments', () => {
  it('gets the nearest command for an unknown one', () => {
    expect(workspace.run('qeury')).toEqual({
      status: 2,
      stdout: '',
      stderr: "xmltape: unknown command 'qeury'. Did you mean 'query'?\nSee 'xmltape --help'.\n",
    });
  });

  it.each(['-1 + 2', '-1', '-0.5', '--1', '-count(//a)', '-$x', '-price'])('takes %s as a query', (xpath) => {
    const args = parse('query', '-0', 'store', xpath, '--text');
    expect(args.operands).toEqual(['store', xpath]);
    expect([args.has('null'), args.has('text')]).toEqual([true, true]);
  });

  it('takes everything after -- as operands', () => {
    expect(parse('query', '--', '--store', '-0').operands).toEqual(['--store', '-0']);
  });

  it.each([['-o', 'out'], ['-oout'], ['--output', 'out'], ['--output=out']])(
    'reads a value from %s',
    (...flag) => {
      const args = parse('index', ...flag, '-');
      expect([args.string('output'), args.operands]).toEqual(['out', ['-']]);
    },
  );

  it('splits pairs at the first equals sign', () => {
    const args = parse('query', 's', 'q', '--var', 'a=x=y', '--var=b=');
    expect(args.pairs('var')).toEqual({ a: 'x=y', b: '' });
  });

  it.each([
    [['s', 'q', '--cuont'], "unknown flag '--cuont'. Did you mean '--count'?"],
    [['s', 'q', '--buffer=8'], "Did you mean '--buffer-pages'?"],
    [['s', 'q', '-count'], "Did you mean '--count'?"],
    [['s', 'q', '--zebra'], 'Choose from --xml, --text'],
    [['s', 'q', '--strategy', 'segjs'], "unknown strategy 'segjs'. Did you mean 'segsj'?"],
    [['s', 'q', '--limit'], '--limit needs a value'],
    [['s', 'q', '--limit', '--text'], '--limit needs a value'],
    [['s', 'q', '--count=1'], '--count takes no value'],
    [['s'], 'missing <xpath>'],
    [['s', '//a', 'or', '//b'], "unexpected argument 'or'. Put the whole query in quotes."],
  ])('refuses %j', (argv, message) => {
    expect(() => parse('query', ...argv)).toThrow(message);
  });

  it.each(['-1', '1.5', 'ten', '1e3'])('refuses %s as a whole number', (text) => {
    expect(() => parse('query', 's', 'q', '--limit', text).integer('limit')).toThrow(`not '${text}'`);
  });

  it('refuses a pair without a name, and two formats', () => {
    const args = parse('query', 's', 'q', '--ns', 'urn:x', '--xml', '--text');
    expect(() => args.pairs('ns')).toThrow("--ns takes prefix=URI, not 'urn:x'");
    expect(() => args.oneOf(['xml', 'text'])).toThrow('--xml and --text cannot be used together');
  });
});
