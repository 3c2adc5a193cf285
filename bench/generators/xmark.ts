import type { Generator } from './generator.js';
import type { Random } from './random.js';
import { capitalise, digits, inventWords } from './words.js';
import { Prose } from './xmark-prose.js';
import type { XmlWriter } from './xml-writer.js';

/** The size of a document that has the counts below, which are those of XMark at factor 1. */
const BYTES_AT_FACTOR_ONE = 116.5e6;
const REGIONS = { africa: 550, asia: 2000, australia: 2200, europe: 6000, namerica: 10_000, samerica: 1000 };
const COUNTS = { category: 1000, item: 21_750, person: 25_500, open_auction: 12_000, closed_auction: 9750 };

/** Queries name this person and this country. At every size the person exists, lives there and buys. */
const KNOWN_PERSON = 10_000;
const KNOWN_COUNTRY = 'Japan';

const PAYMENTS = ['Money order', 'Creditcard', 'Personal Check', 'Cash'];
const SHIPPING = [
  'Ships within the country',
  'Ships to every country',
  'Charges are fixed',
  'Ask for the charges',
];
const EDUCATION = ['High School', 'College', 'Graduate School', 'Other'];

type Kind = keyof typeof COUNTS;

class Site {
  private readonly prose: Prose;
  private readonly names: string[];
  private readonly countries: string[];
  private readonly firstPerson: number;

  constructor(
    private readonly xml: XmlWriter,
    private readonly random: Random,
    private readonly factor: number,
  ) {
    this.prose = new Prose(xml, random);
    this.names = inventWords(random, 8000, 2, 4).map(capitalise);
    this.countries = [KNOWN_COUNTRY, ...this.names.slice(0, 230)];
    this.firstPerson = Math.max(0, KNOWN_PERSON + 1 - this.scaled(COUNTS.person));
  }

  write(): void {
    const { xml } = this;
    let items = 0;
    xml.open('site').line().open('regions').line();
    for (const [region, count] of Object.entries(REGIONS))
      this.section(region, count, () => this.item(items++));
    xml.close().line();
    this.section('categories', COUNTS.category, (serial) => this.category(serial));
    this.section('catgraph', COUNTS.category, () => this.edge());
    this.section('people', COUNTS.person, (serial) => this.person(this.firstPerson + serial));
    this.section('open_auctions', COUNTS.open_auction, (serial) => this.openAuction(serial));
    xml.open('closed_auctions').line();
    for (let serial = 0; serial < this.scaled(COUNTS.closed_auction); serial++) {
      xml.record(() => this.closedAuction(serial));
    }
  }

  private section(tag: string, count: number, write: (serial: number) => void): void {
    this.xml.open(tag).line();
    for (let serial = 0; serial < this.scaled(count); serial++) this.xml.item(() => write(serial));
    this.xml.close().line();
  }

  private item(serial: number): void {
    const { xml, random } = this;
    xml.open('item').attribute('id', `item${serial}`);
    if (random.chance(0.1)) xml.attribute('featured', 'yes');
    xml.line().field('location', this.country()).field('quantity', this.quantity());
    this.title();
    xml.field('payment', this.someOf(PAYMENTS));
    this.prose.description();
    xml.field('shipping', this.someOf(SHIPPING));
    for (let left = 1 + random.count(2.8); left > 0; left--) this.reference('incategory', 'category');
    xml.open('mailbox').line();
    for (let left = random.count(0.96); left > 0; left--) {
      xml.open('mail').line();
      xml.field('from', `${this.name()} ${this.mailbox()}`).field('to', `${this.name()} ${this.mailbox()}`);
      xml.field('date', this.date());
      this.prose.text();
      xml.close().line();
    }
    xml.close().line().close();
  }

  private category(serial: number): void {
    this.xml.open('category').attribute('id', `category${serial}`).line();
    this.title();
    this.prose.description();
    this.xml.close();
  }

  private edge(): void {
    this.xml
      .open('edge')
      .attribute('from', this.anyId('category'))
      .attribute('to', this.anyId('category'))
      .close();
  }

  private person(serial: number): void {
    const { xml, random } = this;
    xml.open('person').attribute('id', `person${serial}`).line();
    xml.field('name', this.name()).field('emailaddress', this.mailbox());
    if (random.chance(0.5)) xml.field('phone', `+0 (${digits(random, 3)}) ${digits(random, 8)}`);
    if (serial === KNOWN_PERSON) this.address(KNOWN_COUNTRY);
    else if (random.chance(0.5)) this.address(this.country());
    if (random.chance(0.5)) xml.field('homepage', `http://www.example/~${random.pick(this.names)}`);
    if (random.chance(0.5))
      xml.field('creditcard', `0000 ${digits(random, 4)} ${digits(random, 4)} ${digits(random, 4)}`);
    if (random.chance(0.5)) this.profile();
    if (random.chance(0.5)) {
      xml.open('watches').line();
      for (let left = random.count(4); left > 0; left--) this.reference('watch', 'open_auction');
      xml.close().line();
    }
    xml.close();
  }

  private address(country: string): void {
    const { xml, random, names } = this;
    xml.open('address').line();
    xml
      .field('street', `${digits(random, 2)} ${random.pick(names)} St`)
      .field('city', random.pickSkewed(names));
    xml.field('country', country);
    if (random.chance(0.5)) xml.field('province', names[random.below(50)]);
    xml.field('zipcode', digits(random, 2)).close().line();
  }

  private profile(): void {
    const { xml, random } = this;
    xml
      .open('profile')
      .attribute('income', (10_000 + random.exponential(40_000)).toFixed(2))
      .line();
    for (let left = random.count(3); left > 0; left--) this.reference('interest', 'category');
    if (random.chance(0.5)) xml.field('education', random.pick(EDUCATION));
    if (random.chance(0.5)) xml.field('gender', random.chance(0.5) ? 'female' : 'male');
    xml.field('business', this.yesOrNo());
    if (random.chance(0.5)) xml.field('age', String(random.between(18, 70)));
    xml.close().line();
  }

  private openAuction(serial: number): void {
    const { xml, random } = this;
    xml.open('open_auction').attribute('id', `open_auction${serial}`).line().field('initial', this.price());
    if (random.chance(0.5)) xml.field('reserve', this.price());
    for (let left = Math.round(random.exponential(5)); left > 0; left--) {
      xml.open('bidder').line().field('date', this.date());
      xml.field('time', `${digits(random, 2, 23)}:${digits(random, 2, 59)}:${digits(random, 2, 59)}`);
      this.reference('personref', 'person');
      xml
        .field('increase', (1.5 * (1 + random.count(9))).toFixed(2))
        .close()
        .line();
    }
    xml.field('current', this.price());
    if (random.chance(0.5)) xml.field('privacy', this.yesOrNo());
    this.reference('itemref', 'item');
    this.reference('seller', 'person');
    this.annotation();
    this.terms();
    xml.open('interval').line().field('start', this.date()).field('end', this.date()).close().line().close();
  }

  private closedAuction(serial: number): void {
    this.xml.open('closed_auction').line();
    this.reference('seller', 'person');
    this.reference('buyer', 'person', serial === 0 ? `person${KNOWN_PERSON}` : undefined);
    this.reference('itemref', 'item');
    this.xml.field('price', this.price()).field('date', this.date());
    this.terms();
    this.annotation();
    this.xml.close();
  }

  private annotation(): void {
    this.xml.open('annotation').line();
    this.reference('author', 'person');
    this.prose.description();
    this.xml
      .field('happiness', String(this.random.between(1, 10)))
      .close()
      .line();
  }

  private terms(): void {
    this.xml
      .field('quantity', this.quantity())
      .field('type', this.random.chance(0.5) ? 'Regular' : 'Featured');
  }

  private title(): void {
    this.xml.open('name');
    this.prose.words(this.random.between(1, 4));
    this.xml.close().line();
  }

  private reference(tag: string, kind: Kind, id = this.anyId(kind)): void {
    this.xml.open(tag).attribute(kind, id).close().line();
  }

  private anyId(kind: Kind): string {
    return kind + ((kind === 'person' ? this.firstPerson : 0) + this.random.below(this.scaled(COUNTS[kind])));
  }

  private scaled(count: number): number {
    return Math.ceil(count * this.factor);
  }

  private name(): string {
    return `${this.random.pick(this.names)} ${this.random.pick(this.names)}`;
  }

  private mailbox(): string {
    return `mailto:${this.random.pick(this.names)}@mail.example`;
  }

  private country(): string {
    return this.random.chance(0.75) ? 'United States' : this.random.pick(this.countries);
  }

  private date(): string {
    const { random } = this;
    return `${digits(random, 2, 12)}/${digits(random, 2, 28)}/${random.between(1998, 2001)}`;
  }

  private price(): string {
    return this.random.exponential(95).toFixed(2);
  }

  private quantity(): string {
    return String(1 + this.random.count(0.1));
  }

  private yesOrNo(): string {
    return this.random.chance(0.5) ? 'Yes' : 'No';
  }

  private someOf(phrases: readonly string[]): string {
    return phrases.filter(() => this.random.chance(0.5)).join(', ');
  }
}

/** An auction site, with the schema and the proportions of XMark. */
export const xmark: Generator = {
  name: 'xmark',
  recordPath: '/site/closed_auctions/closed_auction',
  write: (xml, random, bytes) => new Site(xml, random, bytes / BYTES_AT_FACTOR_ONE).write(),
};
