import type { Generator } from './generator.js';
import type { Random } from './random.js';
import { FUNCTIONS, OPEN_CLASS, PRODUCTIONS, PUNCTUATION } from './treebank-grammar.js';
import { inventWords, spell } from './words.js';
import type { XmlWriter } from './xml-writer.js';

/** A phrase at this depth holds one noun, which ends the recursion. */
const DEEPEST_PHRASE = 34;

interface Slot {
  choices: Category[];
  chance: number;
}

interface Production {
  weight: number;
  slots: Slot[];
}

interface Category {
  tag: string;
  productions: Production[];
  totalWeight: number;
  functions?: readonly [number, readonly string[]];
  words: string[];
}

function wordsOf(tag: string, random: Random): string[] {
  if (tag in PUNCTUATION) return [PUNCTUATION[tag]];
  return OPEN_CLASS.test(tag) ? inventWords(random, 5000, 2, 3) : inventWords(random, 40, 1, 1);
}

class Treebank {
  private readonly categories = new Map<string, Category>();
  private pendingWord?: string;

  constructor(
    private readonly xml: XmlWriter,
    private readonly random: Random,
  ) {}

  /** The first word spells the serial number, so that no two sentences are the same. */
  sentence(serial: number): void {
    this.pendingWord = spell(serial);
    this.expand(this.category('EMPTY'), 2);
  }

  /** `S:main` is written as `S`, and has productions of its own. */
  private category(name: string): Category {
    const known = this.categories.get(name);
    if (known) return known;
    const words = name in PRODUCTIONS ? [] : wordsOf(name, this.random);
    const [tag] = name.split(':');
    const category: Category = { tag, productions: [], totalWeight: 0, functions: FUNCTIONS[name], words };
    this.categories.set(name, category);
    for (const [text, weight] of Object.entries(PRODUCTIONS[name] ?? {})) {
      category.productions.push({ weight, slots: text.split(' ').map((slot) => this.slot(slot)) });
      category.totalWeight += weight;
    }
    return category;
  }

  private slot(text: string): Slot {
    const [names, percent = '100'] = text.split('?');
    return { choices: names.split('|').map((name) => this.category(name)), chance: Number(percent) / 100 };
  }

  private choose({ productions, totalWeight }: Category): Production {
    let left = this.random.fraction() * totalWeight;
    for (const production of productions) {
      left -= production.weight;
      if (left < 0) return production;
    }
    return productions[0];
  }

  private expand(category: Category, depth: number): void {
    const { xml, random } = this;
    const { tag, functions, words } = category;
    xml.open(tag);
    if (functions && random.chance(functions[0])) xml.attribute('f', random.pick(functions[1]));
    if (words.length > 0) {
      xml.text(this.pendingWord ?? random.pickSkewed(words));
      this.pendingWord = undefined;
    } else if (depth >= DEEPEST_PHRASE) this.expand(this.category('NN'), depth + 1);
    else {
      for (const { choices, chance } of this.choose(category).slots) {
        if (chance === 1 || random.chance(chance)) this.expand(random.pick(choices), depth + 1);
      }
    }
    xml.close();
  }
}

/** Deep, recursive parse trees, with the tags of the Penn TreeBank. */
export const treebank: Generator = {
  name: 'treebank',
  recordPath: '/FILE/EMPTY',
  write(xml: XmlWriter, random: Random, bytes: number): void {
    const sentences = new Treebank(xml, random);
    xml.open('FILE').line();
    for (let serial = 0; xml.bytes < bytes; serial++) xml.record(() => sentences.sentence(serial));
  },
};
