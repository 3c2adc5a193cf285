/**
 * A century of people, firms, papers and cities. Each has its own years and links to its contemporaries, so that a
 * query about one year has answers. Names and types always hold, and the rest is points and intervals.
 */

import { Random } from '../generators/random.js';

const NS = 'http://example.org/';
const FIRST_YEAR = 1920;
const YEARS = 100;
const CITIES = 200;
const PEOPLE_PER_FIRM = 10;

export const HISTORY_QUERIES: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries({
    linear: '?a :worksFor ?f . ?f :locatedIn ?c',
    star: '?a :worksFor ?f ; :livesIn ?c ; :role ?r ; :earns ?e ; :knows ?b ; :chairs ?g ; :name ?n',
    snowflake:
      '?a :worksFor ?f ; :livesIn ?c ; :role ?r ; :earns ?e ; :wrote ?w ; :name ?n ; a :Person . ' +
      '?f :locatedIn ?d ; :sector ?s ; :revenue ?v ; :ledBy ?l ; :name ?m ; a :Firm',
    complex:
      '?a :worksFor ?f ; :livesIn ?c ; :knows ?b ; :wrote ?w ; :name ?n ; a :Person . ' +
      '?b :role ?r ; :earns ?e ; :name ?o . ?f :sector ?s ; :revenue ?v ; :locatedIn ?d . ' +
      '?w :topic ?t ; :publishedIn ?j ; a :Paper . ?c :name ?m ; a :City . ?d :name ?q',
    'one node': '<http://example.org/city7> :population ?p',
  }).map(([name, where]) => [name, `PREFIX : <${NS}> SELECT * { ${where} }`]),
);

export const HISTORY_CONSTRAINT = { during: '1975' } as const;

class Historian {
  private readonly lines: string[] = [];

  constructor(
    private readonly random: Random,
    private readonly people: number,
  ) {}

  /** The lines of one person, and of whatever comes into being with them. */
  linesOf(number: number): string[] {
    const year = FIRST_YEAR + Math.floor((number / this.people) * YEARS);
    if (number < CITIES) this.city(number);
    if (number % PEOPLE_PER_FIRM === 0) this.firm(number, year);
    this.person(number, year);
    return this.lines.splice(0);
  }

  private city(number: number): void {
    this.named(`city${number}`, 'City');
    for (let year = FIRST_YEAR; year < FIRST_YEAR + YEARS; year++)
      this.add(`city${number}`, 'population', this.random.between(1000, 999_999), String(year));
  }

  private firm(number: number, year: number): void {
    const { random } = this;
    const firm = `firm${number / PEOPLE_PER_FIRM}`;
    this.named(firm, 'Firm');
    this.add(firm, 'locatedIn', `city${random.below(CITIES)}`, this.around(year, 8));
    this.add(firm, 'sector', `sector${random.below(20)}`, this.around(year, 8));
    this.add(firm, 'ledBy', `person${this.near(number)}`, this.around(year, 5));
    for (let each = year - 3; each <= year + 3; each++)
      this.add(firm, 'revenue', random.between(1, 99_999), String(each));
  }

  private person(number: number, year: number): void {
    const { random } = this;
    const [person, paper] = [`person${number}`, `paper${number}`];
    const some = (count: number, predicate: string, object: () => string | number): void => {
      for (let left = count; left > 0; left--)
        this.add(person, predicate, object(), this.around(year + random.between(-2, 2), 2));
    };
    this.named(person, 'Person');
    some(2, 'worksFor', () => `firm${Math.floor(this.near(number) / PEOPLE_PER_FIRM)}`);
    some(2, 'livesIn', () => `city${random.below(CITIES)}`);
    some(2, 'role', () => `role${random.below(30)}`);
    some(2, 'earns', () => random.between(10, 999) * 100);
    some(3, 'knows', () => `person${this.near(number)}`);
    some(Number(random.chance(0.2)), 'chairs', () => `group${random.below(500)}`);
    if (random.chance(0.5)) return;
    const published = this.date(year);
    this.named(paper, 'Paper');
    this.add(person, 'wrote', paper, published);
    this.add(paper, 'publishedIn', `journal${random.below(100)}`, published);
    this.add(paper, 'topic', `topic${random.below(300)}`, this.around(year, 3));
  }

  private near(number: number): number {
    const reach = Math.ceil(this.people / YEARS);
    return Math.min(this.people - 1, Math.max(0, number + this.random.between(-reach, reach)));
  }

  private date(year: number): string {
    return new Date(Date.UTC(year, 0, this.random.between(1, 365))).toISOString().slice(0, 10);
  }

  private around(year: number, years: number): string {
    return `${this.date(year - this.random.between(1, years))}/${this.date(year + this.random.between(0, years))}`;
  }

  private named(subject: string, type: string): void {
    this.lines.push(`<${NS}${subject}> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <${NS}${type}> .\n`);
    this.lines.push(`<${NS}${subject}> <${NS}name> "${type} ${subject}" .\n`);
  }

  private add(subject: string, predicate: string, object: string | number, time: string): void {
    const term =
      typeof object === 'number'
        ? `"${object}"^^<http://www.w3.org/2001/XMLSchema#integer>`
        : `<${NS}${object}>`;
    this.lines.push(`<${NS}${subject}> <${NS}${predicate}> ${term} <urn:valid:${time}> .\n`);
  }
}

const STATEMENTS_PER_PERSON = 16.9;

/** About so many lines of N-Quads. */
export function* historyLines(statements: number, seed: number): Generator<string> {
  const people = Math.round((statements - CITIES * (YEARS + 2)) / STATEMENTS_PER_PERSON);
  const historian = new Historian(new Random(seed), people);
  for (let number = 0; number < people; number++) yield* historian.linesOf(number);
}
