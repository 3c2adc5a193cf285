import type { Random } from './random.js';
import { inventWords } from './words.js';
import type { XmlWriter } from './xml-writer.js';

const MARKUP = ['bold', 'emph', 'keyword'];

/** As in XMark, about one item description in thirteen holds the word "gold". */
const GOLD_CHANCE = 1 / 2300;

/** XMark's mixed content and its recursive lists. */
export class Prose {
  private readonly vocabulary: string[];

  constructor(
    private readonly xml: XmlWriter,
    private readonly random: Random,
  ) {
    this.vocabulary = inventWords(random, 17_000, 2, 4);
  }

  words(count: number): void {
    const { xml, random, vocabulary } = this;
    for (let left = count; left > 0; left--) {
      xml.word(random.chance(GOLD_CHANCE) ? 'gold' : random.pickSkewed(vocabulary));
    }
  }

  text(): void {
    const { xml, random } = this;
    xml.open('text').line();
    for (let left = random.count(1.8); left > 0; left--) {
      this.words(random.count(27));
      this.markup(MARKUP);
    }
    this.words(1 + random.count(27));
    xml.line().close().line();
  }

  description(): void {
    this.xml.open('description').line();
    if (this.random.chance(0.3)) this.list(false);
    else this.text();
    this.xml.close().line();
  }

  /** A tag never occurs inside itself. */
  private markup(tags: readonly string[]): void {
    const tag = this.random.pick(tags);
    this.xml.open(tag).text(' ');
    this.words(1 + this.random.count(5));
    if (tags.length > 1 && this.random.chance(0.12)) this.markup(tags.filter((other) => other !== tag));
    this.xml.close().text(' ');
  }

  private list(isNested: boolean): void {
    const { xml, random } = this;
    xml.open('parlist').line();
    for (let left = 2 + Math.min(3, random.count(1)); left > 0; left--) {
      xml.open('listitem').line();
      if (!isNested && random.chance(0.2)) this.list(true);
      else this.text();
      xml.close().line();
    }
    xml.close().line();
  }
}
