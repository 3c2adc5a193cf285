/** The table of `xmltape rdf` commands, with their flags and help text. */

import type { RdfFormat, ResultFormat, TimePlan } from '../../rdf/index.js';
import type { Command, Flag } from '../arguments.js';

const inputFormats: readonly RdfFormat[] = ['rdfxml', 'turtle', 'ntriples', 'nquads'];
const resultFormats: readonly ResultFormat[] = ['table', 'json', 'csv', 'tsv', 'ntriples', 'rdfxml'];
const plans: readonly TimePlan[] = ['auto', 'cross', 'two-level', 'match-first'];

const readingFlags: readonly Flag[] = [
  {
    name: 'format',
    value: 'NAME',
    choices: inputFormats,
    help: 'the input syntax, if not detected from the file',
  },
  { name: 'base', value: 'IRI', help: "the base for relative IRIs (default: each file's own URL)" },
  { name: 'graph', value: 'IRI', help: 'the graph or valid time of statements that have neither' },
  { name: 'encoding', value: 'NAME', help: 'override the declared encoding' },
  { name: 'include', value: 'GLOB', help: 'take only these files of folders and archives (repeatable)' },
];

const keepLabels: Flag = { name: 'keep-labels', help: 'treat blank node labels as those in the store' };

const recover: Flag = {
  name: 'recover',
  help: 'keep the sound statements of a damaged file, and report the others',
};

const evaluationFlags: readonly Flag[] = [
  { name: 'union-graph', help: 'match the statements of all graphs as the default graph' },
  { name: 'at', value: 'T', help: 'match only statements valid on that date, or at some time in that year' },
  { name: 'during', value: 'A/B', help: 'match only statements valid at some time in the interval' },
  { name: 'throughout', value: 'A/B', help: 'match only statements valid on every day of the interval' },
  { name: 'plan', value: 'NAME', choices: plans, help: 'force the plan for a time constraint' },
  { name: 'base', value: 'IRI', help: 'the base for relative IRIs in the query' },
  { name: 'timeout', value: 'MS', help: 'fail after this many milliseconds of evaluation' },
  { name: 'buffer-pages', value: 'N', help: 'the number of pages to keep in memory, at least 4' },
];

export const rdfCommands: readonly Command[] = [
  {
    name: 'rdf load',
    operands: ['<input...>'],
    summary: 'Build a store from RDF',
    details:
      'An input is RDF/XML, Turtle, N-Triples or N-Quads, a folder of them, or - for standard input.\n' +
      'It may be compressed with gzip, bzip2, xz or zstd.\n' +
      'An existing store is replaced atomically. A folder that holds anything else is left alone.',
    flags: [
      { name: 'output', short: 'o', value: 'STORE', help: 'the folder to write (default: tapes/<name>-rdf)' },
      ...readingFlags,
      keepLabels,
      recover,
      {
        name: 'page-size',
        value: 'BYTES',
        help: 'the page size, a power of two from 512 to 65536 (default: 4096)',
      },
    ],
    examples: ['rdf load people.rdf -o tapes/people', 'rdf load dumps/ extra.ttl -o tapes/all'],
    load: () => import('./load.js'),
  },
  {
    name: 'rdf add',
    operands: ['<STORE>', '<input...>'],
    summary: 'Add statements to an RDF store',
    details: 'It takes the same inputs as rdf load. The additions and any --remove are one atomic change.',
    flags: [
      {
        name: 'remove',
        value: 'FILE',
        isLast: true,
        help: 'first remove the statements in this file (repeatable)',
      },
      ...readingFlags,
      keepLabels,
      recover,
    ],
    examples: ['rdf add tapes/people new.nq', 'rdf add tapes/people right.nq --remove wrong.nq'],
    load: async () => ({ run: (await import('./update.js')).add }),
  },
  {
    name: 'rdf remove',
    operands: ['<STORE>', '<input...>'],
    summary: 'Remove statements from an RDF store',
    details:
      'A statement is removed only from the graph or valid time given for it.\nBlank node labels refer to those in the store.',
    flags: readingFlags,
    examples: ['rdf remove tapes/people wrong.nq'],
    load: async () => ({ run: (await import('./update.js')).remove }),
  },
  {
    name: 'rdf query',
    operands: ['<STORE>', '<sparql>'],
    summary: 'Print the result of a SPARQL 1.1 query',
    details:
      'Give - as the query to read it from standard input.\nExit status: 0 for rows or the answer of ASK, 1 for no row, 2 for an error.',
    flags: [
      {
        name: 'format',
        value: 'NAME',
        choices: resultFormats,
        help: 'the output format, by default table (ntriples for a graph)',
      },
      { name: 'count', help: 'print only the number of rows or triples' },
      ...evaluationFlags,
    ],
    examples: [
      "rdf query tapes/people 'SELECT * { ?s ?p ?o } LIMIT 10'",
      "rdf query tapes/people 'SELECT DISTINCT ?s { ?s ?p ?o }' --union-graph --count",
      'rdf query tapes/people - --at 2011 --format csv < staff.rq',
    ],
    load: async () => ({ run: (await import('./query.js')).query }),
  },
  {
    name: 'rdf explain',
    operands: ['<STORE>', '<sparql>'],
    summary: 'Run a SPARQL query and show its plan',
    details: 'Each step is shown with its access path, and estimated and actual rows.',
    flags: [{ name: 'json', help: 'print the plan as JSON' }, ...evaluationFlags],
    examples: ["rdf explain tapes/people 'SELECT * { ?s ?p ?o }' --during 2002/2012"],
    load: async () => ({ run: (await import('./query.js')).explain }),
  },
  {
    name: 'rdf graphs',
    operands: ['<STORE>'],
    summary: 'List, create, copy or drop named graphs',
    details: 'A graph is an IRI, or the word default.',
    flags: [
      { name: 'create', value: 'IRI', help: 'make an empty graph' },
      { name: 'copy', value: 'IRI', help: "add this graph's statements to the graph --to" },
      { name: 'to', value: 'IRI', help: 'the target of --copy' },
      { name: 'drop', value: 'IRI', help: 'remove a graph and its statements' },
    ],
    examples: ['rdf graphs tapes/people', 'rdf graphs tapes/people --copy default --to urn:backup'],
    load: () => import('./graphs.js'),
  },
  {
    name: 'rdf dump',
    operands: ['<STORE>'],
    summary: 'Print every statement as N-Quads',
    details: 'A valid time is the fourth term, so rdf load reads it all back.',
    flags: [],
    examples: ['rdf dump tapes/people > people.nq'],
    load: () => import('./dump.js'),
  },
];
