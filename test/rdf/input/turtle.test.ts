import { parse } from 'oxigraph';
import { expect, test } from 'vitest';
import type { RdfFormat } from '../../../src/rdf/types.js';
import { areRowsIsomorphic, rowsOf } from '../../corpus/w3c-rdf.js';
import { failureOf, ROW, readText, TRIPLE } from './reading.js';

const baseIri = 'http://base/dir/file';
const SP = '<http://e/s> <http://e/p>';
const QUAD = `${SP} <http://e/o> <http://e/g> .\n`;
/** Starts with an IRI, and ends without a line break. */
const TURTLE = `<s> <p> "" , "é😀"@en-GB , """a\r\n"b"\\u00e9""" , 'c'^^<#t> . # é\r
@prefix e: <http://e/> . PREFIX : <x#>
e:a.b a e:c\\-d ; :n 1, -1.5, 1e3, true ; e:l ( _:x [ e:p _:x ] () "z"@de ) . [] e:q 1.`;

test('reads Turtle as Oxigraph does, wherever the chunks end', async () => {
  const expected = rowsOf(parse(TURTLE, { format: 'text/turtle', base_iri: baseIri }));
  expect(expected).toHaveLength(20);
  // The first bytes are gathered before any is parsed.
  const text = `# >${' '.repeat(300)}\n${TURTLE}`;
  for (const pieceSize of [1, 2, 3, 5, 7, 1000]) {
    expect(areRowsIsomorphic(await readText(text, { baseIri }, pieceSize), expected)).toBe(true);
  }
  expect(await readText(TURTLE, { baseIri })).toHaveLength(20);
});

test('tells Turtle from N-Quads even when only the last line shows it', async () => {
  const triples = TRIPLE.repeat(2000);
  expect((await readText(triples + QUAD)).at(-1)).toEqual([ROW[0], ROW[1], '<http://e/o', '<http://e/g']);
  expect((await readText(`${triples + SP} "a", "b" .`)).at(-1)).toEqual([ROW[0], ROW[1], '"b']);
});

test('reads a fourth term as a graph or a time, and moves only the default graph', async () => {
  const text = `${TRIPLE + QUAD + SP} "t" <urn:valid:2002/2011> .\n${SP} "u" <urn:valid:../..> .`;
  const fourths = async (value: string) =>
    (await readText(text, { graph: { termType: 'NamedNode', value, equals: () => false } })).map(
      (row) => row[3],
    );
  expect(await fourths('http://e/h')).toEqual(['<http://e/h', '<http://e/g', '2002/2011', undefined]);
  expect(await fourths('urn:valid:1999')).toEqual(['1999', '<http://e/g', '2002/2011', undefined]);
});

test.each<[RdfFormat | undefined, string, string]>([
  ['nquads', `${SP} "a" <urn:valid:2012/2011> .`, "2: the time '2012/2011' ends before it starts"],
  ['nquads', `${SP} <http://e/o>\n\n${TRIPLE}`, '2: the line ends before its statement does'],
  [undefined, `${SP} <http://e/o>\n\n${TRIPLE}`, '2: expected ".", ";" or "," after the object'],
  ['nquads', `${SP} <o> .`, '2: the relative IRI <o> is not allowed'],
  [undefined, `${QUAD + SP} <o> .`, '3: the relative IRI <o> is not allowed'],
  [undefined, `@prefix e: <http://e/> .\ne:s e:p e:a e:b .`, '3: expected ".", ";" or "," after the object'],
  ['ntriples', QUAD, '2: expected "." after the object; for a fourth term, pass --format nquads'],
  ['ntriples', '@prefix e: <http://e/> .', '2: unexpected "@prefix"; for Turtle, pass --format turtle'],
  ['ntriples', `${SP} <http://e/a b> .\n`, '2: unexpected "<http://e/a"; an IRI ends with ">"'],
  ['ntriples', `${SP} "a .\n${TRIPLE}`, '2: unexpected ""a"; this string is not closed'],
  ['ntriples', `${SP} "\\ud800" .`, '2: unexpected'],
  ['ntriples', `${SP} "a"\n\n`, '2: the file ends inside a statement'],
  ['ntriples', '\0\0', '2: unexpected "\\u0000\\u0000"'],
  ['turtle', `${SP} """a\nb""" ;\n x:p 1 .`, '4: undefined prefix "x:"'],
  ['turtle', `${SP} """a\nb\n`, '2: unexpected """"a"; this string is not closed'],
  ['turtle', `${SP} [ <q> 1 ; .`, '2: expected "]" before the "."'],
  ['turtle', `${SP} <<( ${SP} 1 )>> .`, '2: a triple as a term is RDF 1.2'],
  ['nquads', `${SP} <<( ${SP} "a" )>> .`, '2: a triple as a term is RDF 1.2'],
  ['turtle', `${SP} 1 {| <q> 2 |} .`, '2: an annotation is RDF 1.2'],
  ['turtle', `${SP} "a"@en--ltr .`, '2: a literal with a base direction is RDF 1.2'],
  [undefined, `<g> { ${TRIPLE} }`, '2: "{" belongs to N3, TriG or JSON-LD'],
  ['turtle', '<a> => <b> .', '2: unexpected "=>", which belongs to N3'],
  [undefined, '?x <p> 1 .', '2: unexpected "?x", which belongs to N3'],
])('as %s, refuses %j', async (format, text, problem) => {
  expect(await failureOf(readText(TRIPLE + text, { format }))).toContain(`RDF_MALFORMED stdin:${problem}`);
});

test('names line 300,000, after CRLF, comments and blank lines', async () => {
  const before = `${`# c\r\n\r\n${'\r\n'.repeat(7)}${TRIPLE.trim()} # d\r\n`.repeat(29_999)}${'\r\n'.repeat(9)}`;
  expect(
    await failureOf(readText(`${before + SP} "a" <urn:valid:2011-02-29> .\r\n${TRIPLE}`, {}, 4099)),
  ).toBe("RDF_MALFORMED stdin:300000: the time '2011-02-29' has the impossible date 2011-02-29");
  const latin1 = Buffer.concat([Buffer.from(before), Buffer.from(`${SP} "café" .\r\n`, 'latin1')]);
  expect(await failureOf(readText(latin1, {}, 4099))).toMatch(
    /^RDF_MALFORMED stdin:300000: the byte 0xE9 .* UTF-8/,
  );
});

test('quotes no more than a few lines of a huge term', async () => {
  expect((await failureOf(readText(`${SP} <${'a'.repeat(100_000)}`))).length).toBeLessThan(400);
});
