import { Parser } from 'n3';
import { Store } from 'oxigraph';
import { describe, expect, it } from 'vitest';
import { serializeBoolean, serializeQuads, serializeRows } from '../../../src/rdf/results/serialize.js';
import { spellTerm } from '../../../src/rdf/results/spell-term.js';
import { factory, termKey, XSD_NS } from '../../../src/rdf/terms.js';
import { term } from '../sparql/values/notation.js';

const text = (pieces: Iterable<string>) => [...pieces].join('');
const AWKWARD = [
  '<urn:a>',
  '',
  'é😀',
  'a,b',
  'say "hi"',
  'a\tb\r\n\\',
  'chat@fr',
  '1',
  '-2.5',
  'true',
  'x^mine',
];

describe('the formats of SPARQL 1.1', () => {
  const rows = [...AWKWARD.map((written) => [term(written), undefined]), [undefined, term('a')]];
  const values = rows.map((row) => `(${row.map((cell) => (cell ? spellTerm(cell) : 'UNDEF')).join(' ')})`);
  const fromOxigraph = (format: string) =>
    new Store().query(`SELECT ?x ?y { VALUES (?x ?y) { ${values.join(' ')} } }`, { results_format: format });

  it.each(['csv', 'tsv'])('writes %s as Oxigraph does', (format) => {
    expect(text(serializeRows(format, ['x', 'y'], rows))).toBe(fromOxigraph(format));
  });

  it('writes JSON as Oxigraph does', () => {
    expect(JSON.parse(text(serializeRows('json', ['x', 'y'], rows)))).toEqual(
      JSON.parse(fromOxigraph('json')),
    );
  });

  it('writes blank nodes, and numbers that Turtle cannot leave bare', () => {
    const row = [term('_:b1'), term('1^decimal')];
    expect(text(serializeRows('csv', ['x', 'y'], [row]))).toBe('x,y\r\n_:b1,1\r\n');
    expect(text(serializeRows('tsv', ['x', 'y'], [row]))).toBe(`?x\t?y\n_:b1\t"1"^^<${XSD_NS}decimal>\n`);
    expect(text(serializeRows('json', ['x', 'y'], [row]))).toContain('"x":{"type":"bnode","value":"b1"}');
  });

  it('quotes an IRI with a comma in CSV, which Oxigraph does not', () => {
    expect(text(serializeRows('csv', ['x'], [[term('<urn:a,b>')]]))).toBe('x\r\n"urn:a,b"\r\n');
  });

  it('quotes a lone empty field in CSV, so that its row is no blank line', () => {
    const rows = [[term('')], [undefined], [term('a')]];
    expect(text(serializeRows('csv', ['x'], rows))).toBe('x\r\n""\r\n""\r\na\r\n');
    expect(text(serializeRows('csv', ['x', 'y'], [[term(''), undefined]]))).toBe('x,y\r\n,\r\n');
  });

  it('writes no rows, no variables, and booleans', () => {
    expect(JSON.parse(text(serializeRows('json', ['x'], []))).results).toEqual({ bindings: [] });
    expect(JSON.parse(text(serializeRows('json', [], [[]]))).results).toEqual({ bindings: [{}] });
    expect(JSON.parse(text(serializeBoolean('json', true)))).toEqual({ head: {}, boolean: true });
    const lines = ['table', 'csv', 'tsv'].map((format) => text(serializeBoolean(format, false)));
    expect(lines).toEqual(['false\n', 'false\r\n', 'false\n']);
  });
});

describe('the table', () => {
  it('aligns by display width, and escapes control characters', () => {
    const rows = [
      [term('日本語'), term('1')],
      [term('e\u0301'), term('\x1b[0m\x9b\n')],
      [term('<urn:a>'), undefined],
    ];
    expect(text(serializeRows('table', ['x', 'y'], rows)).split('\n')).toEqual([
      '?x        ?y',
      '--------  -------------------',
      '"日本語"  1',
      '"e\u0301"       "\\u001B[0m\\u009B\\n"',
      '<urn:a>',
      '',
    ]);
  });

  it('neither cuts off nor pads to a cell that is late or huge', () => {
    const huge = 'h'.repeat(500);
    const rows = [huge, ...Array(1200).fill('a'), 'late'].map((written) => [term(written), term('1')]);
    const lines = text(serializeRows('table', ['x', 'y'], rows)).split('\n');
    expect(lines.slice(2)).toEqual([`"${huge}"  1`, ...Array(1200).fill('"a"  1'), '"late"  1', '']);
  });
});

it.each(['table', 'json', 'csv', 'tsv'])('gives %s lazily in pieces, and closes its source', (format) => {
  let isClosed = false;
  function* endless() {
    try {
      for (;;) yield [term('<urn:example:subject>')];
    } finally {
      isClosed = true;
    }
  }
  const [first, second] = serializeRows(format, ['x'], endless());
  expect([first, second].map((piece) => Math.round(piece.length / 1024))).toEqual([32, 32]);
  expect(isClosed).toBe(true);
});

it('writes N-Quads that read back the same', () => {
  const quads = [...AWKWARD, '\0\x7f\u2028', '01', '_:a.b'].map((written, index) =>
    factory.quad(term('_:s'), term('<urn:p>'), term(written), index % 2 ? term('<urn:g>') : undefined),
  );
  const parsed = new Parser({ format: 'N-Quads', blankNodePrefix: '' }).parse(text(serializeQuads(quads)));
  const keys = ({ subject, object, graph }) => [termKey(subject), termKey(object), graph.value];
  expect(parsed.map(keys)).toEqual(quads.map(keys));
});

it('keeps an impossible IRI or label from breaking the line', () => {
  expect(spellTerm(factory.namedNode('urn:a b>\n'))).toBe('<urn:a\\u0020b\\u003E\\u000A>');
  expect(spellTerm(factory.blankNode('a b.'))).toBe('_:hex-6120622e');
});
