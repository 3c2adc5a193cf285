import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadRdf, type RdfRepair, updateRdf } from '../../../src/rdf/index.js';
import type { ReadSettings } from '../../../src/rdf/input/read-statements.js';
import { RDF_NS, XSD_NS } from '../../../src/rdf/terms.js';
import { streamOf, temporaryFolder } from '../../helpers/stores.js';
import { openRdf } from '../support.js';
import { failureOf, fileOf, rdfXml, readText } from './reading.js';

const brief = (row: string[]) =>
  row
    .join(' ')
    .replace(/<(?:x:|http:\/\/e\/)/g, '')
    .replaceAll(`<${RDF_NS}`, '')
    .replaceAll(XSD_NS, '')
    .replace(/_b\w{10}/g, '_');

async function recovered(text: string | Uint8Array, settings: ReadSettings = {}, pieceSize?: number) {
  const repairs: RdfRepair[] = [];
  const onRepair = (repair: RdfRepair) => repairs.push(repair);
  const rows = await readText(text, { baseIri: 'x:', ...settings, recover: true, onRepair }, pieceSize);
  const faults = repairs.map(({ kind, line, count }) => `${kind} ${line}${count > 1 ? ` x${count}` : ''}`);
  return { rows: rows.map(brief), faults, repairs };
}

const refusal = (text: string | Uint8Array, settings: ReadSettings = {}) =>
  failureOf(readText(text, { recover: false, ...settings }));

test.each([undefined, 'ntriples'] as const)(
  'a space in the first IRI does not make %s look like XML',
  async (format) => {
    const text = '<x:a b> <x:p> "1" .\n<x:z> <x:p> "2" .\n';
    expect(await refusal(text, { format })).toContain('--recover');
    expect(await recovered(text, { format })).toMatchObject({ rows: ['z p "2'], faults: ['bad-iri 1'] });
  },
);

describe('N-Triples and N-Quads', () => {
  const around = (line: string) =>
    Buffer.from(`<x:a> <x:p> "1" <x:g> .\r\n${line}\n<x:z> <x:p> "2" .\n`, 'latin1');

  test.each([
    ['<x:a b> <x:p> "x" .', 'bad-iri 2'],
    ['<x:s> <x:p> <x:{o}> .', 'bad-iri 2'],
    ['<x:s> <x:p> <x:a\\u0020b> .', 'bad-iri 2'],
    ['<x:s> <x:p> <o> .', 'relative-iri 2'],
    ['<x:s> <x:p> "C:\\data" .', 'bad-escape 2'],
    ['<x:s> <x:p> "\\uD83D" .', 'bad-escape 2'],
    ['<x:s> <x:p> "x"@en_US .', 'bad-language 2'],
    ['<x:s> <x:p> "x"@ .', 'bad-language 2'],
    ['<x:s> <x:p> "x" <urn:valid:2011-02-29> .', 'bad-time 2'],
    ['<x:s> <x:p> "caf\xe9" .', 'bad-byte 2'],
    ['<x:s> <x:p> "x .', 'unclosed-string 2'],
    ['<x:s> <x:p> "x"', 'unfinished-statement 2'],
    ['<x:s> <x:p> <<( <x:s> <x:p> <x:o> )>> .', 'unsupported-syntax 2'],
    ['<x:s> <x:p> "He said " . Then "no" .', 'malformed-statement 2'],
    ['<x:s> <x:p> "x" . """', 'unfinished-statement 2'],
    ['{"error": "timeout"}', 'malformed-statement 2'],
    ['<x:s> <x:p> "two\nlines" .', 'unclosed-string 2,malformed-statement 3'],
  ])('%j is dropped and reported', async (line, expected) => {
    for (const format of ['nquads', undefined] as const) {
      const { rows, faults } = await recovered(around(line), { format }, format && 1);
      expect([rows, faults.join()]).toEqual([['a p "1 g', 'z p "2'], expected]);
    }
    expect(await refusal(around(line), { format: 'nquads' })).toMatch(
      /^RDF_MALFORMED stdin:2: .*; --recover/,
    );
  });

  test('a long language tag is no fault', async () => {
    const text = '<x:s> <x:p> "x"@zh-Classical .';
    expect((await readText(text)).map(brief)).toEqual(['s p @zh-classical"x']);
    expect(await recovered(text)).toMatchObject({ rows: ['s p @zh-classical"x'], faults: [] });
  });

  test('a last line that is cut anywhere gives no statement', async () => {
    const last = Buffer.from('<x:s> <x:p> "é"@en-GB <x:g> .');
    for (let length = 1; length < last.length; length++) {
      const text = Buffer.concat([Buffer.from('<x:a> <x:p> "1" .\n'), last.subarray(0, length)]);
      const { rows, faults } = await recovered(text);
      expect([rows, faults]).toEqual([['a p "1'], ['truncated-statement 2']]);
    }
  });

  test('junk does not make a stream of quads Turtle', async () => {
    const { rows } = await recovered('a:b c:d\n<s> <x:p> <x:o> <x:g> .\n<x:s> <x:p> <x:o> <x:g> .\n');
    expect(rows).toEqual(['s p o g']);
  });

  test('joins escaped surrogates, and removes the byte order mark of a file that was appended', async () => {
    const text = '<x:s> <x:p> "\\uD83D\\uDE00 \\\\uD83D" .\n\ufeff<x:s> <x:p> "b" .\n';
    expect(await recovered(text, { format: 'ntriples' })).toMatchObject({
      rows: ['s p "😀 \\uD83D', 's p "b'],
      faults: ['surrogate-escapes 1', 'byte-order-mark 2'],
    });
  });

  test('the report lists ten lines, and counts all', async () => {
    const { repairs } = await recovered('<x:s> <x:p> "1" .\n<x:s> <x:p> <x: > .\n'.repeat(300));
    expect(repairs).toMatchObject([
      { document: 'stdin', count: 300, problem: expect.stringContaining('<x:') },
    ]);
    expect(repairs[0].description).toMatch(/dropped \(line 2, line 4, .*line 20, and others\)$/);
  });
});

describe('Turtle', () => {
  const around = (text: string) => `@prefix : <x:> . :a :p :o .\n${text}\n:z :p """end\n""" .\n`;
  const EXAMPLE = '"""as in\n:not :a :statement .\n"""';

  test.each([
    [':s :p 1 ;\n  :q <a b> ;\n  :r 3 .', 'bad-iri 3', 'lines 2-4'],
    [':s :p 1 ;\n  :q 2', 'unfinished-statement 3', 'lines 2-3'],
    [':s :p 1 ;\n  :q "open .', 'unclosed-string 3', 'lines 2-3'],
    [':s no:p 1 ,\n\n  2 .', 'undeclared-prefix 2', 'lines 2-4'],
    [':s :p <a b> ,\n  [ :q 1 ] .', 'bad-iri 2', 'lines 2-3'],
    [':s :p ( <a b>\n  :not :a :statement\n) .', 'bad-iri 2', 'lines 2-4'],
    [`:s no:p ${EXAMPLE} ; :q ${EXAMPLE}@en .`, 'undeclared-prefix 2', 'lines 2-6'],
    [`:s :p ${EXAMPLE}@en_US .`, 'bad-language 4', 'lines 2-4'],
    [`:s :p ${EXAMPLE}x .`, 'malformed-statement 4', 'lines 2-4'],
    [':s :p """open .', 'unclosed-string 2', 'line 2'],
    [":s :p '''open .", 'unclosed-string 2', 'line 2'],
  ])('%j is dropped, and nothing else', async (text, fault, lines) => {
    for (const pieceSize of [1, undefined]) {
      const { rows, faults, repairs } = await recovered(around(text), {}, pieceSize);
      expect([rows, faults]).toEqual([['a p o', 'z p "end\n'], [fault]]);
      expect(repairs[0].description).toContain(`(${lines})`);
    }
  });

  test('a name never gets the meaning that a damaged directive was to replace', async () => {
    const text = `PREFIX e: <x:old>\ne:1 e:2 <r> .\n@prefix e: <x:n ew> .\n@base <x:n ew/> .\n<x:s> <x:p> e:3 .\n<x:s> <x:p> <r> .`;
    expect(await recovered(text)).toMatchObject({
      rows: ['old1 old2 r'],
      faults: ['bad-iri 3 x2', 'undeclared-prefix 5', 'relative-iri 6'],
    });
  });

  test('corrects the dots of directives, and knows the prefixes of the W3C', async () => {
    expect(await recovered('@prefix a: <x:>\nPREFIX b: <x:> .\na:s b:p "1"^^xsd:int .')).toMatchObject({
      rows: ['s p ^int"1'],
      faults: ['directive-dot 1 x2', 'standard-prefix 3'],
    });
  });

  test('a sound file is read as it is without the option', async () => {
    const text = `BASE <x:/a/> PREFIX\n: <b#>\r# """\r\n:s :p """${'long "" \\"""\r\n'.repeat(200)}""" , '''"""
      ''' , ( """a\nb""" :it\\'s """c\n""" ) . :t :p <#'''>\n. [ :p _:x ] :q "'''" ;\n. # end`;
    const strict = (await readText(text)).map(brief);
    expect(strict.length).toBe(12);
    for (const size of [1, 7, undefined])
      expect(await recovered(text, {}, size)).toMatchObject({ rows: strict, faults: [] });
  });
});

test.each(['nquads', 'turtle', undefined] as const)(
  'random damage to %s costs only the damaged statements, and each is reported',
  async (format) => {
    let seed = 21;
    const random = (below: number) => {
      seed = (seed * 48271) % 2147483647;
      return seed % below;
    };
    const objects = ['"a. b # c"@en', '<x:o#.>', '"q\\"."^^<x:t>', '_:n'];
    const statementOf = (i: number) =>
      format === 'turtle' && i % 2 === 0
        ? `<x:s${i}> <x:p> ${objects[random(4)]} ;\n  <x:q> [ <x:r> """one\ntwo""" ] ,\n    ${i} .`
        : `<x:s${i}> <x:p> ${objects[random(4)]} ${format === 'nquads' ? '<x:g> ' : ''}.`;
    const damages: ((text: string) => string)[] = [
      (text) => text.slice(0, 1 + random(text.length - 1)),
      (text) => text.replace('x:p', 'x: p'),
      (text) => text.replace('<x:p>', '"<x:p>'),
      (text) => text.replace('<x:p>', '<x:p> <x:p> <x:p>'),
      (text) => `${text.slice(0, -1)}"\\z" .`,
      (text) => `warning: ${text}`,
    ];
    const withoutLabels = (rows: string[]) => rows.map((row) => row.replace(/_n\d+/g, '_'));
    for (let round = 0; round < 60; round++) {
      const sound: string[] = [];
      const all: string[] = [];
      const damagedLines: number[] = [];
      for (let i = 0; i < 20; i++) {
        const text = statementOf(i);
        const isDamaged = damagedLines.length < 4 && random(5) === 0;
        if (isDamaged) damagedLines.push(all.length + 1);
        else sound.push(text);
        all.push(...(isDamaged ? damages[random(damages.length)](text) : text).split('\n'));
      }
      const text = all.join('\n');
      const { rows, repairs } = await recovered(text, { format }, 1 + random(500));
      const expected = (await readText(sound.join('\n'), { format })).map(brief);
      expect(withoutLabels(rows), text).toEqual(withoutLabels(expected));
      const ranges = repairs.flatMap(({ description }) => [...description.matchAll(/(\d+)(?:-(\d+))?/g)]);
      const isReported = (line: number) =>
        ranges.some(([, first, last = first]) => +first <= line && line <= +last);
      expect(damagedLines.filter(isReported), text).toEqual(damagedLines);
    }
  },
);

describe('RDF/XML', () => {
  const node = (name: string, properties = '<e:p>1</e:p>') =>
    `<rdf:Description rdf:about="x:${name}">${properties}</rdf:Description>`;
  const around = (text: string) => rdfXml(`${node('a')}\n${text}\n${node('z')}`);
  const beside = (property: string) => node('s', `${property}<e:q>2</e:q>`);
  const KEPT = ['s q "2'];

  test.each([
    [node('s t', '\n<e:p>1</e:p>\n<e:q>2</e:q>'), [], 'bad-iri 3 x2'],
    [beside('<e:p rdf:resource="x:a b"/>'), KEPT, 'bad-iri 3'],
    [beside('<e:p xml:lang="en_US">x</e:p>'), KEPT, 'bad-language 3'],
    [beside('<e:p>some <b>bold</b> text</e:p>'), KEPT, 'malformed-element 3'],
    [beside('<e:p><e:b>bold</e:b></e:p>'), KEPT, 'malformed-element 3'],
    [beside(`<e:p>${node('m')}${node('n')}</e:p>`), KEPT, 'malformed-element 3'],
    [beside('<e:p rdf:parseType="Collection"><e:T/><T/></e:p>'), KEPT, 'malformed-element 3'],
    [beside('<e:p rdf:resource="x:o">text</e:p>'), KEPT, 'malformed-element 3'],
    [beside('<no:p>x</no:p>'), KEPT, 'undeclared-prefix 3,unbound-prefix 3'],
    [beside('stray\n'), KEPT, 'stray-text 3'],
    [node('s', '<rdf:li bad="">1</rdf:li><rdf:li>2</rdf:li>'), ['s _2 "2'], 'malformed-element 3'],
    ['<e:T rdf:about="x:s" rdf:nodeID="n"><e:p>1</e:p></e:T>', [], 'malformed-element 3'],
    ['<e:T rdf:ID="1"/><e:T rdf:nodeID="2"/>', ['#1 type T', '__2 type T'], 'bad-id 3 x2'],
    ['<e:T rdf:ID="i"/>\n<e:U rdf:ID="i"/>', ['#i type T', '#i type U'], 'repeated-id 4'],
    [node('s', '<e:p>R&D</e:p>'), ['s p "R&D'], 'bare-ampersand 3'],
    [node('s', '<e:p>1</e:q>'), [], 'malformed-record 3'],
    ['<T about=x:s><e:p>1</e:p><e:p>2</e:p></T>'.replace('<T', '<T xmlns="x:"'), [], 'malformed-record 3'],
  ])('%j', async (text, kept, expected) => {
    const { rows, faults } = await recovered(around(text));
    expect([rows, faults.join()]).toEqual([['a p "1', ...kept, 'z p "1'], expected]);
    expect(await refusal(around(text))).toContain('; --recover');
  });

  test('a cut costs the description that it falls in', async () => {
    const text = around(node('s'));
    const { rows, faults } = await recovered(text.slice(0, text.lastIndexOf('</rdf:D')));
    expect([rows, faults]).toEqual([['a p "1', 's p "1'], ['truncated-end 4']]);
  });
});

describe('what stays an error, and is not sent to --recover', () => {
  const QUAD = '<x:s> <x:p> <x:o> <x:g> .\n';
  test.each([
    ['id,name\n1,Ada\n', {}, 'nearly all faults'],
    [QUAD.repeat(3), { format: 'ntriples' }, /--format nquads\n.*nearly all faults/],
    [rdfXml('<e:T/>'), { format: 'turtle' }, '--format rdfxml'],
    ['<x:a> <x:p> 1 .\n<x:g> {\n<x:s> <x:p> <x:o> .\n}\n', {}, 'TriG'],
    ['<html xmlns="x:"><p>text</p>more</html>', {}, 'RDF_MALFORMED'],
    [gzipSync(QUAD.repeat(50)).subarray(0, -4), {}, 'cut short'],
    [gzipSync(rdfXml('<e:T/>'.repeat(200))).subarray(0, -4), {}, 'cut short'],
  ] as const)('case %#', async (text, settings, message) => {
    expect(await refusal(text, { ...settings, recover: true })).toMatch(message);
    expect(await refusal(text, settings)).not.toMatch(/--recover|no error/);
  });
});

test('what is recovered can be dumped and loaded again, and a hopeless file leaves the store alone', async () => {
  const [path, copy] = [join(temporaryFolder(), 'store'), join(temporaryFolder(), 'copy')];
  const odd = '<e:T rdf:nodeID="1 2"><e:p rdf:ID="a%20b">\u0001x</e:p><e:p rdf:ID="a b">y</e:p></e:T>';
  expect(await loadRdf(fileOf('a.rdf', rdfXml(odd)), path, { recover: true })).toMatchObject({ added: 7 });
  const damaged = fileOf('b.nt', '<x:s> <x:p> "\\uD83D\\uDE00" .\njunk\n');
  await expect(updateRdf(path, { add: damaged })).rejects.toThrow('--recover');
  await expect(updateRdf(path, { remove: damaged }, { recover: true })).rejects.toThrow(/^(?!.*--recover)/);
  expect(await updateRdf(path, { add: damaged }, { recover: true })).toMatchObject({ added: 1 });
  await expect(loadRdf(fileOf('c.nt', 'junk\n'), path, { recover: true })).rejects.toThrow('nearly all');

  const dump = [...openRdf(path).dump()].join('');
  expect(await loadRdf(streamOf(dump), copy)).toMatchObject({ added: 8 });
});
