import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { eventsOf, outcomeOf, piecesOf, Recording } from '../helpers/recording.js';

const RUNS = { seed: 20_050_830, numRuns: 3000 };
const OUTCOME = /^(accepted|XML_MALFORMED .+:\d+:\d+: |INPUT_UNREADABLE cannot read doc.xml: it is in)/;

const INTERNAL =
  `<!ELEMENT a (#PCDATA|b)*><!ELEMENT b ((c,d?)|e)+><!NOTATION n PUBLIC "p"><!ENTITY t "é]&#38;#60;'">` +
  `<!ENTITY % p "<!ENTITY m '<b c=&#34;&t;&#34;/>&t;'>">%p;<!ENTITY u SYSTEM "u" NDATA n><!--c--><?p q?>` +
  `<!ATTLIST b c NMTOKENS #IMPLIED d (x|y) "x" e NOTATION (n) #FIXED ' n' f CDATA "&t;">`;
const EXTERNAL =
  `<?xml encoding="UTF-8"?><!ENTITY % i "INCLUDE"><!ENTITY % c "CDATA"><![%i;[${INTERNAL}]]>` +
  '<![IGNORE[<![ ]]>]]><!ENTITY v "%c;"><!ATTLIST a g %c; "&v;">';
const BODY = '<a h="&t;">]&t;&m;]<b c=" 1  2"/></a>';
const INSERTIONS = [
  ...'<>&%;"\'()|,*#[]:- \r\nxé\0',
  ...['', '%p;', '%i;', '%no;', '&t;', '&m;', '&u;', '&#13;', '&#37;', '&#38;', '<![', ']]>', '<b>', '<!--'],
];

function mutated(text: string) {
  const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(2), fc.constantFrom(...INSERTIONS));
  return fc
    .array(edit, { minLength: 1, maxLength: 2 })
    .map((edits) =>
      edits.reduce(
        (done, [at, removed, added]) => done.slice(0, at) + added + done.slice(at + removed),
        text,
      ),
    );
}

const folder = mkdtempSync(join(tmpdir(), 'xmltape-dtd-fuzz-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('a mutated internal subset gives an XmlTapeError or text that stands alone, for any size of read', async () => {
  const documents = mutated(`<!DOCTYPE a [${INTERNAL}]>${BODY}`);
  await fc.assert(
    fc.asyncProperty(documents, fc.integer({ min: 1, max: 20 }), async (xml, size) => {
      const sink = new Recording();
      const outcome = await outcomeOf(piecesOf(xml, size), sink);
      expect(outcome).toMatch(OUTCOME);
      expect(await outcomeOf(xml)).toBe(outcome);
      expect(await outcomeOf(xml, undefined, { dtd: false })).toMatch(OUTCOME);
      if (outcome !== 'accepted') return;
      const events = sink.events();
      expect(await eventsOf(events.at(-1)?.[1] as string)).toEqual(events);
    }),
    RUNS,
  );
});

test('a mutated external subset gives only XmlTapeErrors', async () => {
  const dtd = join(folder, 'a.dtd');
  const outcomeWith = (text: string) => {
    writeFileSync(dtd, text);
    return outcomeOf(BODY, undefined, { dtd });
  };
  expect(await outcomeWith(EXTERNAL)).toBe('accepted');
  await fc.assert(
    fc.asyncProperty(mutated(EXTERNAL), async (text) => {
      expect(await outcomeWith(text)).toMatch(OUTCOME);
    }),
    RUNS,
  );
});
