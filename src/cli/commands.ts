/** The table of commands, with their flags and help text. Each command's code is in commands/ or rdf/. */

import type { Strategy } from '../index.js';
import type { Command, Flag } from './arguments.js';
import { rdfCommands } from './rdf/commands.js';

const STORE_OR_FILE = '<STORE | FILE>';

const strategies: readonly Strategy[] = ['auto', 'dfs', 'bfs', 'range', 'segsj', 'level'];

const prettyFlag: Flag = { name: 'pretty', help: 'indent XML and JSON, but not mixed content' };

const formatFlags: readonly Flag[] = [
  { name: 'xml', help: 'print XML (the default)' },
  { name: 'text', help: "print each node's text content" },
  { name: 'json', help: 'print one JSON object per line: id, document, kind, name, text' },
  prettyFlag,
];

const bindingFlags: readonly Flag[] = [
  { name: 'var', value: 'name=value', help: 'bind $name to a string (repeatable)' },
  { name: 'ns', value: 'prefix=URI', help: 'bind a namespace prefix (repeatable)' },
  { name: 'ignore-ns', help: 'match by local name, ignoring namespaces' },
];

const fileTextIndexFlag: Flag = {
  name: 'text-index',
  help: "give a FILE's store a text index, if it has none",
};

const timeoutFlag: Flag = {
  name: 'timeout',
  value: 'MS',
  help: 'fail after this many milliseconds of evaluation',
};

const bufferFlag: Flag = {
  name: 'buffer-pages',
  value: 'N',
  help: 'the number of pages to keep in memory, at least 4',
};

const threadsFlag: Flag = {
  name: 'threads',
  value: 'N',
  help: 'the most threads to work on (default: the number of cores)',
};

const textIndexFlag: Flag = {
  name: 'text-index',
  help: 'also index the words, to speed up contains and search',
};

/** The commands that take a FILE in place of a store have these flags too. */
const fileFlags: readonly Flag[] = [
  { name: 'dtd', value: 'FILE', help: "use this DTD in place of the document's external one" },
  { name: 'no-dtd', help: "skip the document's DTD" },
  { name: 'encoding', value: 'NAME', help: 'override the declared encoding' },
  { name: 'recover', help: 'repair bad characters, entities and prefixes, and drop malformed records' },
  { name: 'multi', help: 'each input is a run of documents, or of records with no root' },
  { name: 'split', help: 'cut a document of over 268 million nodes between its records' },
  { name: 'skip-bad', help: 'skip and report files that cannot be indexed' },
  {
    name: 'include',
    value: 'GLOB',
    help: 'take these files of folders and archives, whatever their ending (repeatable)',
  },
  threadsFlag,
];

const readingFlags: readonly Flag[] = [
  ...fileFlags,
  { name: 'name', value: 'NAME', help: "the document's name when the input is standard input" },
];

const evaluationFlagsBesideLimit: readonly Flag[] = [
  { name: 'offset', value: 'N', help: 'skip the first N matches' },
  ...bindingFlags,
  timeoutFlag,
  { name: 'strategy', value: 'NAME', choices: strategies, help: 'force an algorithm for a twig query' },
  bufferFlag,
  { name: 'no-cache', help: 'ignore the results that tune saved' },
  fileTextIndexFlag,
  ...fileFlags,
];

const evaluationFlags: readonly Flag[] = [
  { name: 'limit', value: 'N', help: 'stop after N matches' },
  ...evaluationFlagsBesideLimit,
];

export const commands: readonly Command[] = [
  {
    name: 'index',
    operands: ['<input...>'],
    summary: 'Build a store from XML',
    details:
      'An input is an XML file, a folder or a zip or tar archive of them, or - for standard input.\n' +
      'It may be compressed with gzip, bzip2, xz or zstd.\n' +
      'An existing store is replaced atomically. A folder that holds anything else is left alone.',
    flags: [
      { name: 'output', short: 'o', value: 'STORE', help: 'the folder to write (default: tapes/<name>)' },
      ...readingFlags,
      { name: 'no-compress', help: 'store the text uncompressed, which takes more space' },
      { name: 'compress', help: 'compress the stored text, which is the default' },
      {
        name: 'page-size',
        value: 'BYTES',
        help: 'the page size, a power of two from 512 to 65536 (default: 4096)',
      },
      textIndexFlag,
      { name: 'shard', value: 'I/N', help: 'index only share I of N of the files, for merge to join' },
    ],
    examples: [
      'index catalogue.xml',
      'index dump.xml.gz -o stores/dump',
      'index - -o stores/dump < dump.xml',
    ],
    load: () => import('./commands/write/index.js'),
  },
  {
    name: 'add',
    operands: ['<STORE>', '<input...>'],
    summary: 'Add documents to a store',
    details:
      'It takes the same inputs as index. A new document replaces any with the same name.\nThe change is atomic.',
    flags: readingFlags,
    examples: ['add tapes/articles updates/', 'add tapes/articles - --name today.xml < today.xml'],
    load: () => import('./commands/write/add.js'),
  },
  {
    name: 'remove',
    operands: ['<STORE>', '<document name...>'],
    summary: 'Remove documents from a store',
    details:
      'An archive, or a file that was read with --multi or --split, stands for all its documents.\n' +
      'A folder does not. If a name is not in the store, nothing is removed. `xmltape list` shows the names.',
    flags: [],
    examples: ['remove tapes/articles updates/old.xml'],
    load: () => import('./commands/write/remove.js'),
  },
  {
    name: 'merge',
    operands: ['<STORE...>'],
    summary: 'Join stores into a new one, without parsing',
    details:
      'The stores are taken in the order given, but shards are sorted by number, and all of them must be there.\n' +
      'The sources are left as they are, and can be deleted afterwards. An existing store is replaced atomically.',
    flags: [{ name: 'output', short: 'o', value: 'STORE', help: 'the folder to write (required)' }],
    examples: ['merge tapes/articles-*-of-8 -o tapes/articles', 'merge tapes/2024 tapes/2025 -o tapes/both'],
    load: () => import('./commands/write/merge.js'),
  },
  {
    name: 'rebuild',
    operands: ['<STORE>'],
    summary: 'Rewrite a store in the current format',
    details:
      'It reads the store, of XML or RDF, and not its sources. It merges the parts and frees the space of\n' +
      'what was removed. The change is atomic, and drops the results that tune saved.',
    flags: [
      { name: 'no-compress', help: 'store the text of XML uncompressed, which takes more space' },
      { name: 'compress', help: 'compress the stored text, which is the default' },
      textIndexFlag,
      { name: 'no-text-index', help: 'drop the text index, which is otherwise kept' },
      threadsFlag,
    ],
    examples: ['rebuild tapes/catalogue'],
    load: () => import('./commands/write/rebuild.js'),
  },
  {
    name: 'query',
    operands: [STORE_OR_FILE, '<xpath>'],
    summary: 'Print the result of an XPath expression',
    details:
      'A FILE is indexed on first use, and its store is reused until the file changes.\n' +
      'Exit status: 0 for matches or a scalar, 1 for no match, 2 for an error.',
    flags: [
      ...formatFlags,
      { name: 'count', help: 'print only the number of matches' },
      { name: 'null', short: '0', help: 'end each match with NUL, not a newline' },
      ...evaluationFlags,
      { name: 'stats', help: 'report the strategy, page reads and time on standard error' },
    ],
    examples: [
      "query catalogue.xml '//book[translator]/title' --text",
      "query tapes/catalogue '//book' --count",
      "query tapes/catalogue '//book[@lang = $lang]' --var lang=fr --limit 10",
      "query feed.xml '//a:entry/a:title' --ns a=http://www.w3.org/2005/Atom",
    ],
    load: () => import('./commands/read/query.js'),
  },
  {
    name: 'xquery',
    operands: [STORE_OR_FILE, '[<query>]'],
    summary: 'Print the result of an XQuery, to join, group, sort or reshape',
    details:
      'The language is XQuery 3.1. A path from the root covers every document, and doc(name) is one of them.\n' +
      'Each item is printed on a line: a node as XML, a value as its string, a map or an array as JSON.\n' +
      'Exit status: 0 for a result, 1 for the empty sequence, 2 for an error.',
    flags: [
      { name: 'file', value: 'FILE', help: 'read the query from a file (- for standard input)' },
      { name: 'xml', help: 'print nodes as XML (the default)' },
      { name: 'text', help: "print each node's text content" },
      { name: 'json', help: 'print each item as a JSON value' },
      { name: 'count', help: 'print only the number of items' },
      { name: 'null', short: '0', help: 'end each item with NUL, not a newline' },
      prettyFlag,
      { name: 'limit', value: 'N', help: 'stop after N items' },
      ...bindingFlags,
      timeoutFlag,
      { name: 'explain', help: 'print the plan, and do not run the query' },
      bufferFlag,
      fileTextIndexFlag,
      ...fileFlags,
    ],
    examples: [
      `xquery catalogue.xml 'for $b in //book group by $l := string($b/@lang) return $l || " " || count($b)'`,
      "xquery tapes/catalogue 'for $b in //book order by $b/title return $b/title' --text --limit 10",
      'xquery tapes/catalogue --file report.xq --var year=1900 --pretty',
    ],
    load: () => import('./commands/read/xquery.js'),
  },
  {
    name: 'search',
    operands: [STORE_OR_FILE, '<words>'],
    summary: 'Print the elements that best match some words',
    details:
      'A match has all the words. "Two words" is a phrase, -word excludes, and word* is a prefix.\n' +
      'Case and accents are ignored. Each line has the score, the id, the document and a snippet.\n' +
      'A store built with --text-index answers without reading all its text.\n' +
      'Exit status: 0 for matches, 1 for no match, 2 for an error.',
    flags: [
      { name: 'in', value: 'XPATH', help: 'the elements to rank (required)' },
      { name: 'json', help: 'print one JSON object per line: id, document, score, snippet' },
      { name: 'count', help: 'print only the number of matches' },
      { name: 'limit', value: 'N', help: 'print the best N matches (default: 10)' },
      ...evaluationFlagsBesideLimit,
    ],
    examples: [
      "search catalogue.xml 'modern prometheus' --in //book",
      `search tapes/articles 'axon* "growth cone" -mouse' --in //PubmedArticle --limit 3 --json`,
    ],
    load: () => import('./commands/read/search.js'),
  },
  {
    name: 'values',
    operands: [STORE_OR_FILE, '<xpath>'],
    summary: 'Count the distinct values of the matches, commonest first',
    details:
      'Each line has a count, a tab and a value, in which \\t, \\n, \\r and \\\\ stand for a tab, line ends and a backslash.\n' +
      'Values with equal counts are in the order of their code points.\n' +
      'Exit status: 0 for matches, 1 for no match, 2 for an error.',
    flags: [
      { name: 'json', help: 'print one JSON object per line: value, count' },
      { name: 'limit', value: 'N', help: 'print only the N commonest values' },
      { name: 'offset', value: 'N', help: 'skip the N commonest values' },
      ...evaluationFlags.filter(({ name }) => name !== 'limit' && name !== 'offset'),
    ],
    examples: ["values catalogue.xml '//book/@lang'", "values tapes/catalogue '//author' --limit 10 --json"],
    load: () => import('./commands/read/values.js'),
  },
  {
    name: 'export',
    operands: [STORE_OR_FILE, '<xpath>'],
    summary: 'Write a table with a row for each match',
    details:
      'With no --field, the columns hold every attribute and all the text of the matches.\n' +
      'Exit status: 0 for rows, 1 for no match, 2 for an error.',
    flags: [
      { name: 'field', value: 'name=xpath', help: 'a column, relative to the match (repeatable)' },
      { name: 'nested', help: 'give whole records as JSON objects, all of one shape' },
      { name: 'xquery', help: 'the query is XQuery, and each map that it gives is a row' },
      {
        name: 'tables',
        value: 'DIR',
        help: 'write linked tables, one for each child that repeats, and their SQL',
      },
      {
        name: 'format',
        value: 'NAME',
        choices: ['csv', 'tsv', 'jsonl', 'parquet'],
        help: "the output format, by default that of the file's ending, or csv (jsonl with --nested)",
      },
      { name: 'output', short: 'o', value: 'FILE', help: 'write this file, whole or not at all' },
      { name: 'excel', help: 'write CSV that Excel opens with its accents intact' },
      { name: 'sort', value: 'COLUMN', help: 'order the rows by a column, with numbers as numbers' },
      { name: 'descending', help: 'with --sort, put the greatest first' },
      {
        name: 'separator',
        value: 'TEXT',
        help: 'join several values with this in CSV and TSV (default: "; ")',
      },
      { name: 'raw', help: 'put no apostrophe before formulas, and in Parquet keep all values as text' },
      { name: 'shard', value: 'I/N', help: 'print only share I of N of the rows; share 1 has the header' },
      ...evaluationFlags,
    ],
    examples: [
      "export catalogue.xml '//book' > books.csv",
      "export catalogue.xml '//book' -o books.parquet",
      "export tapes/catalogue '//book' --field id=@id --field authors=author --format jsonl",
      "export catalogue.xml '//book' --field title --field 'same_language=count(//book[@lang = current()/@lang])'",
      `export catalogue.xml --xquery 'for $b in //book return map { "title": $b/title, "authors": count($b/author) }'`,
    ],
    load: () => import('./commands/read/export.js'),
  },
  {
    name: 'get',
    operands: [STORE_OR_FILE, '<id>'],
    summary: 'Print one subtree by its id',
    details: 'The id is one that `query --json` printed. It is valid until the store is next written.',
    flags: [...formatFlags, ...fileFlags],
    examples: ['get tapes/catalogue 42', 'get tapes/catalogue 42 --text'],
    load: () => import('./commands/read/get.js'),
  },
  {
    name: 'explain',
    operands: [STORE_OR_FILE, '<xpath>'],
    summary: 'Run a query and show its plan',
    details: 'Each step is shown with its access path, estimated and actual rows, and page reads.',
    flags: [{ name: 'json', help: 'print the plan as JSON' }, ...evaluationFlags],
    examples: [
      "explain tapes/catalogue '//book[translator]/title'",
      "explain tapes/catalogue '//shelf//title' --strategy segsj --json",
    ],
    load: () => import('./commands/read/explain.js'),
  },
  {
    name: 'info',
    operands: [STORE_OR_FILE],
    summary: 'Show the node counts and sizes of a store',
    details: 'D-nodes are elements and attributes. I-nodes are the nodes of the F&B index.',
    flags: [{ name: 'json', help: 'print the figures as JSON' }, ...fileFlags],
    examples: ['info tapes/catalogue', 'info catalogue.xml --json'],
    load: () => import('./commands/read/info.js'),
  },
  {
    name: 'paths',
    operands: [STORE_OR_FILE],
    summary: 'List every distinct path with its count',
    details: 'Each path comes before those below it, and is a query for the nodes that it counts.',
    flags: fileFlags,
    examples: ['paths catalogue.xml', 'paths tapes/catalogue | sort -rn | head'],
    load: () => import('./commands/read/paths.js'),
  },
  {
    name: 'list',
    operands: [STORE_OR_FILE],
    summary: "List the documents' names",
    details: 'The names are in the order in which queries visit the documents.',
    flags: fileFlags,
    examples: ['list tapes/articles'],
    load: () => import('./commands/read/list.js'),
  },
  {
    name: 'serve',
    operands: [STORE_OR_FILE],
    summary: 'Explore a store in the browser',
    details:
      'Serves a web page with a read-only JSON API, or a SPARQL endpoint for an RDF store.\nIt prints the URL, and runs until Ctrl-C.',
    flags: [
      fileTextIndexFlag,
      { name: 'port', value: 'N', help: 'the port, or 0 for any free one (default: 8273)' },
      { name: 'host', value: 'H', help: 'the address or name to listen on (default: 127.0.0.1)' },
      { name: 'timeout', value: 'MS', help: 'the time limit of each query (default: 30000)' },
      { name: 'workers', value: 'N', help: 'how many queries may run at once (default: 4)' },
      ...fileFlags,
    ],
    examples: ['serve catalogue.xml', 'serve tapes/catalogue --port 0 --timeout 5000'],
    load: () => import('./commands/read/serve.js'),
  },
  {
    name: 'tune',
    operands: ['<STORE>'],
    summary: 'Save the results of a workload, and calibrate the planner',
    details:
      'It can change how fast a query is, never its result. Saved results last until the documents change\nor the store is rebuilt.',
    flags: [
      {
        name: 'workload',
        value: 'FILE',
        help: 'save the results of these queries, one per line (- for standard input)',
      },
      ...bindingFlags,
      { name: 'timing', value: 'MS', help: 'the longest time to spend on timing plans (default: 10000)' },
    ],
    examples: ['tune tapes/catalogue --workload queries.txt', 'tune tapes/catalogue'],
    load: () => import('./commands/write/tune.js'),
  },
  {
    name: 'verify',
    operands: ['<STORE>'],
    summary: 'Check a store for damage',
    details:
      'Every page is read, and the index is checked against the text. Exit status: 0 if intact, 2 if damaged.',
    flags: [],
    examples: ['verify tapes/catalogue'],
    load: () => import('./commands/read/verify.js'),
  },
  ...rdfCommands,
];
