import type { Generator } from './generator.js';
import type { Random } from './random.js';
import { capitalise, digits, inventWords, spell } from './words.js';
import type { XmlWriter } from './xml-writer.js';

const ACCENTS = [...'üéöçłñáøč'];

class Bibliography {
  private readonly vocabulary: string[];
  private readonly names: string[];
  private readonly venues: string[];

  constructor(
    private readonly xml: XmlWriter,
    private readonly random: Random,
  ) {
    const accent = (name: string): string => name[0] + random.pick(ACCENTS) + name.slice(2);
    this.vocabulary = inventWords(random, 20_000, 2, 5);
    this.names = inventWords(random, 30_000, 2, 4)
      .map(capitalise)
      .map((name) => (random.chance(0.03) ? accent(name) : name));
    this.venues = inventWords(random, 2000, 2, 2);
  }

  publication(serial: number): void {
    const { xml, random } = this;
    const kind = random.chance(0.009) ? 'proceedings' : random.chance(0.145) ? 'article' : 'inproceedings';
    const venue = random.pickSkewed(this.venues);
    const year = String(random.between(1990, 2024));
    const folder = `${kind === 'article' ? 'journals' : 'conf'}/${venue}`;
    const label = capitalise(spell(serial)) + year.slice(2);
    xml
      .open(kind)
      .attribute('mdate', `${random.between(2017, 2024)}-${digits(random, 2, 12)}-${digits(random, 2, 28)}`);
    xml.attribute('key', `${folder}/${label}`).line();
    if (kind === 'proceedings') this.people('editor', random.count(0.9));
    else this.people('author', 1 + random.count(1.25) + random.count(1.25));
    this.title();
    if (kind === 'article' || (kind === 'inproceedings' && random.chance(0.985))) {
      const firstPage = random.between(1, 900);
      xml.field('pages', `${firstPage}-${firstPage + random.between(1, 20)}`);
    }
    xml.field('year', year);
    if (kind === 'article') {
      xml.field('volume', digits(random, 2)).field('journal', `Transactions on ${capitalise(venue)} Systems`);
      xml.field('number', digits(random, 1));
    } else xml.field('booktitle', venue.toUpperCase());
    if (kind === 'proceedings') this.imprint(venue);
    if (random.chance(0.975)) this.links(venue, year);
    if (kind === 'inproceedings') xml.field('crossref', `${folder}/${year}`);
    xml.field('url', `db/${folder}/${venue}${year}.html#${label}`).close();
  }

  private people(tag: string, count: number): void {
    const { xml, random, names } = this;
    const hasIdentifiers = random.chance(0.24);
    for (let left = count; left > 0; left--) {
      xml.open(tag);
      if (hasIdentifiers && random.chance(0.37)) {
        xml.attribute('orcid', `9999-9999-${digits(random, 4)}-${digits(random, 4)}`);
      }
      xml.word(random.pickSkewed(names)).text(random.pickSkewed(names)).close().line();
    }
  }

  private title(): void {
    const { xml, random, vocabulary } = this;
    xml.open('title').word(capitalise(random.pickSkewed(vocabulary)));
    for (let left = random.between(2, 11); left > 0; left--) xml.word(random.pickSkewed(vocabulary));
    xml.text(random.pickSkewed(vocabulary)).text('.').close().line();
  }

  private imprint(venue: string): void {
    const { xml, random } = this;
    xml.field('publisher', `${random.pickSkewed(this.names)} Press`);
    if (random.chance(0.95)) xml.field('isbn', `000-0-${digits(random, 4)}-${digits(random, 4)}`);
    if (!random.chance(0.08)) return;
    xml.open('series');
    if (random.chance(0.67)) xml.attribute('href', `db/series/${venue}/index.html`);
    xml.text(`Notes on ${venue}`).close().line().field('volume', digits(random, 3));
  }

  private links(venue: string, year: string): void {
    const { xml, random } = this;
    const path = `${venue.toUpperCase()}.${year}.${digits(random, 7)}`;
    for (let left = random.between(1, 3); left > 0; left--) {
      xml.open('ee');
      if (random.chance(0.0016)) xml.attribute('type', 'oa');
      xml.text(`https://library${left}.example/`).text(path).close().line();
    }
  }
}

/** A flat and regular bibliography, with the fields of DBLP. */
export const dblp: Generator = {
  name: 'dblp',
  recordPath: '/dblp/*',
  write(xml: XmlWriter, random: Random, bytes: number): void {
    const bibliography = new Bibliography(xml, random);
    xml.open('dblp').line();
    for (let serial = 0; xml.bytes < bytes; serial++) xml.record(() => bibliography.publication(serial));
  },
};
