import type { Generator } from './generator.js';
import type { Random } from './random.js';
import { inventWords } from './words.js';
import type { XmlWriter } from './xml-writer.js';

function characters(first: number, count: number): string[] {
  return Array.from({ length: count }, (_, index) => String.fromCharCode(first + index));
}

const IDEOGRAPHS = characters(0x4e00, 3000);
const SYLLABLES = [
  ...'いうしんかくきこたつとりらるまさあおちなはみもすせけてのれろわえそにねひふへほむめやゆよがぎぐげござじずだでどばびぶぼ',
];
const CYRILLIC = [...'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэф'];
const GREEK = [...'αοιετνηυρσκπμλωγδχθφβξζψ'];
const WORD_CLASSES = [
  '名詞',
  '動詞',
  '形容詞',
  '副詞',
  '接尾辞',
  '接頭辞',
  '感動詞',
  '助詞',
  '接続詞',
  '代名詞',
];
const SUBJECTS = [
  '医学',
  '法律',
  '料理',
  '音楽',
  '数学',
  '仏教',
  '植物',
  '経済',
  '化学',
  '言語',
  '建築',
  '天文',
];
const USAGES = ['口語', '古語', '敬語', '俗語', '方言'];

class Dictionary {
  /** The words of each language that senses are translated into. */
  private readonly vocabularies: Record<string, string[]>;

  constructor(
    private readonly xml: XmlWriter,
    private readonly random: Random,
  ) {
    const words = (alphabet: string[]): string[] =>
      Array.from({ length: 30_000 }, () => this.word(alphabet, 3, 11));
    this.vocabularies = { en: inventWords(random, 30_000, 1, 4), ru: words(CYRILLIC), el: words(GREEK) };
  }

  entry(serial: number): void {
    const { xml, random } = this;
    xml.open('entry').line().field('number', String(serial));
    for (let left = random.chance(0.8) ? 1 + random.count(0.3) : 0; left > 0; left--) {
      xml.open('spelling').line().field('written', this.headword());
      if (random.chance(0.15)) xml.field('rank', String(random.between(1, 50)));
      xml.close().line();
    }
    for (let left = 1 + random.count(0.2); left > 0; left--) {
      xml
        .open('reading')
        .line()
        .field('spoken', this.word(SYLLABLES, 2, 7));
      if (random.chance(0.4)) xml.field('accent', String(random.count(1.5)));
      xml.close().line();
    }
    for (let left = 1 + random.count(0.6); left > 0; left--) this.sense();
    xml.close();
  }

  private sense(): void {
    const { xml, random } = this;
    xml.open('sense').line();
    for (let left = 1 + random.count(0.2); left > 0; left--)
      xml.field('class', random.pickSkewed(WORD_CLASSES));
    if (random.chance(0.12)) xml.field('subject', random.pickSkewed(SUBJECTS));
    if (random.chance(0.08)) xml.field('usage', random.pickSkewed(USAGES));
    if (random.chance(0.1)) xml.field('see', this.headword());
    this.glosses('ru', 1 + random.count(0.8));
    this.glosses('el', random.count(0.5));
    this.glosses('en', random.count(0.7));
    for (let left = random.count(0.25); left > 0; left--) {
      const phrases = Array.from(
        { length: random.between(2, 6) },
        () => this.headword() + random.pickSkewed(SYLLABLES),
      );
      xml
        .open('example')
        .line()
        .field('sentence', `${phrases.join('')}。`);
      xml
        .field('translation', `${this.phrase('ru', random.between(3, 10))}.`)
        .close()
        .line();
    }
    xml.close().line();
  }

  private glosses(language: string, count: number): void {
    for (let left = count; left > 0; left--) {
      const text = this.phrase(language, 1 + this.random.count(1));
      this.xml.open('gloss').attribute('lang', language).text(text).close().line();
    }
  }

  private phrase(language: string, length: number): string {
    return Array.from({ length }, () => this.random.pickSkewed(this.vocabularies[language])).join(' ');
  }

  private headword(): string {
    return this.word(IDEOGRAPHS, 1, 4) + (this.random.chance(0.3) ? this.word(SYLLABLES, 1, 2) : '');
  }

  private word(alphabet: readonly string[], least: number, most: number): string {
    const { random } = this;
    return Array.from({ length: random.between(least, most) }, () => random.pickSkewed(alphabet)).join('');
  }
}

/** A dictionary of made-up words. Its entries have repeated and nested children, whose text is mostly not ASCII. */
export const dictionary: Generator = {
  name: 'dictionary',
  recordPath: '/dictionary/entry',
  write(xml: XmlWriter, random: Random, bytes: number): void {
    const writer = new Dictionary(xml, random);
    xml.open('dictionary').line();
    for (let serial = 1_000_000; xml.bytes < bytes; serial += random.between(1, 10)) {
      xml.record(() => writer.entry(serial));
    }
  },
};
