import fc from 'fast-check';
import { XmlDocument, XmlParseError } from 'libxml2-wasm';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { eventsOf, outcomeOf, Recording } from '../helpers/recording.js';

const RUNS = { seed: 20_050_830, numRuns: 4000 };

const BODIES = [
  '<a b="1" c=\'&lt;é\'>x&amp;y<d/>\r\n<![CDATA[ <z> ]]><!-- c --><?p q?>&#x41;😀</a>',
  '<p:a xmlns:p="u:1" xmlns="u:2"><b p:c="1" c="2" xml:lang="en"><q:d xmlns:q="u:1" q:e=""/></b></p:a>',
  '<!-- c --><?p?>\n<r><s><t>1</t><t>2</t></s></r>\n<!---->',
];
const PROLOG = `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE a SYSTEM "a" [<!ENTITY e "]>"><!--'--><?p "?>%p;]>`;
const INSERTIONS = [
  ...'<>&;"\'=/!?-[]:# \t\r\nax1é·×，\uffff\0\x01\ufffe',
  ...[
    '',
    '<a>',
    '</a>',
    '<![CDATA[',
    ']]>',
    '<!--',
    '-->',
    '<?',
    '?>',
    '&#',
    '&#xFFFE;',
    '&#9;',
    'xml',
    'XML',
    ' xmlns:p=""',
    ' q:c=""',
  ],
]
  .map((text) => Buffer.from(text))
  .concat(Buffer.of(0xff), Buffer.of(0xc3));

function mutated(documents: string[]) {
  const edit = fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(2), fc.constantFrom(...INSERTIONS));
  return fc
    .tuple(fc.constantFrom(...documents), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([document, edits]) =>
      edits.reduce((bytes, [place, removed, inserted]) => {
        const at = place % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
      }, Buffer.from(document)),
    );
}

/** The document's string-value by libxml2, or why libxml2 refuses it. */
function oracle(bytes: Buffer) {
  try {
    const document = XmlDocument.fromBuffer(bytes);
    const text = document.root.content;
    document.dispose();
    return { text };
  } catch (error) {
    if (error instanceof XmlParseError) return { refusal: error.message };
    throw error;
  }
}

test('mutated documents are accepted, and read, as by libxml2', async () => {
  await fc.assert(
    fc.asyncProperty(mutated(BODIES), async (bytes) => {
      const { text, refusal } = oracle(bytes);
      // libxml2 checks the syntax of namespace URIs, which is optional.
      fc.pre(!refusal?.includes('URI'));
      const outcome = await outcomeOf(bytes);
      expect(outcome === 'accepted', `${JSON.stringify(`${bytes}`)}: ${outcome}; ${refusal}`).toBe(!refusal);
      if (refusal !== undefined) return;
      const texts = (await eventsOf(bytes)).filter(([kind]) => kind === 'text' || kind === 'verbatim');
      expect(texts.map(([, , value]) => value).join('')).toBe(text);
    }),
    RUNS,
  );
});

function saxesRefusal(bytes: Buffer) {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    new SaxesParser({ xmlns: true, defaultXMLVersion: '1.0', forceXMLVersion: true }).write(text).close();
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Our errors for documents that saxes accepts, although the specifications forbid them. */
const MISSED_BY_SAXES = [
  // It takes "<?p?x?>" for an instruction, but production 16 of XML needs a space after the target.
  'expected a space or "?>"',
  // It checks a prefixed name as a whole, but the local part must be an NCName, with a start character.
  'a name cannot begin with',
];

test('mutated documents get the same verdict as from saxes', async () => {
  const declared = `<?xml version="1.0" standalone='no' ?>${BODIES[2]}`;
  const verdicts = { accepted: 0, refused: 0 };
  // No document has a DOCTYPE, because saxes does not read the declarations in one.
  await fc.assert(
    fc.asyncProperty(mutated([...BODIES, declared]), async (bytes) => {
      const outcome = await outcomeOf(bytes);
      const refusal = saxesRefusal(bytes);
      fc.pre(refusal !== undefined || !MISSED_BY_SAXES.some((problem) => outcome.includes(problem)));
      expect(outcome === 'accepted', `${JSON.stringify(`${bytes}`)}: ${outcome}; ${refusal}`).toBe(!refusal);
      verdicts[refusal ? 'refused' : 'accepted']++;
    }),
    RUNS,
  );
  expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(200);
});

function* cut(bytes: Buffer, sizes: number[]) {
  for (let at = 0, i = 0; at < bytes.length; i++) {
    const from = at;
    at += sizes[i % sizes.length];
    yield bytes.subarray(from, at);
  }
}

test('mutated documents give only XmlTapeErrors, and the same however they are cut', async () => {
  const documents = mutated([...BODIES, PROLOG + BODIES[0]]);
  await fc.assert(
    fc.asyncProperty(
      documents,
      fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 }),
      async (bytes, sizes) => {
        const outcome = await outcomeOf(bytes);
        expect(outcome).toMatch(/^(accepted|XML_MALFORMED doc.xml:\d+:\d+: |INPUT_UNREADABLE)/);
        expect(await outcomeOf(cut(bytes, sizes))).toBe(outcome);
      },
    ),
    RUNS,
  );
});

test('a sink that ignores values gets the same nodes', async () => {
  const regionsOf = (sink: Recording) =>
    sink.events().map((event) => event.slice(0, event[0] === 'attribute' || event[0] === 'id' ? 3 : 2));
  const documents = mutated([...BODIES, '<a><![CDATA[]]><b/><![CDATA[]]>\r<![CDATA[]]></a>']);
  await fc.assert(
    fc.asyncProperty(documents, fc.integer({ min: 1, max: 20 }), async (bytes, size) => {
      const [wanting, ignoring] = [new Recording(), Object.assign(new Recording(), { ignoresValues: true })];
      const outcome = await outcomeOf(bytes, wanting);
      expect(await outcomeOf(cut(bytes, [size]), ignoring)).toBe(outcome);
      if (outcome === 'accepted') expect(regionsOf(ignoring)).toEqual(regionsOf(wanting));
    }),
    { ...RUNS, numRuns: 1000 },
  );
});
