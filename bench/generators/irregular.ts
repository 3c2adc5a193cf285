import type { Generator } from './generator.js';
import type { Random } from './random.js';
import { inventWords, spell } from './words.js';
import type { XmlWriter } from './xml-writer.js';

const TAGS = Array.from({ length: 64 }, (_, index) => spell(index));

/** Random trees of random tags. No two records have one shape, so nearly every d-node is its own i-node. */
export const irregular: Generator = {
  name: 'irregular',
  recordPath: '/forest/tree',
  write(xml: XmlWriter, random: Random, bytes: number): void {
    const vocabulary = inventWords(random, 20_000, 2, 4);
    const children = (depth: number): void => {
      for (let left = random.between(2, 4); left > 0; left--) {
        xml.open(random.pick(TAGS));
        if (random.chance(0.1)) xml.attribute(random.pick(TAGS), random.pick(vocabulary));
        if (random.chance(1 / depth)) children(depth + 1);
        else xml.word(random.pickSkewed(vocabulary)).text(random.pickSkewed(vocabulary));
        xml.close();
      }
    };
    xml.open('forest').line();
    for (let serial = 0; xml.bytes < bytes; serial++) {
      xml.record(() => {
        xml.open('tree').attribute('id', spell(serial));
        children(1);
        xml.close();
      });
    }
  },
};
