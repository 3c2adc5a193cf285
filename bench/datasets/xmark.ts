import { corpusDocument } from './corpus.js';
import type { Dataset } from './dataset.js';

const querySets: Dataset['querySets'] = {
  structural: [
    { id: 'QX1', xpath: '/site/regions/africa/item/description/parlist/listitem/text/keyword' },
    { id: 'QX2', xpath: '/site/open_auctions/open_auction/bidder/date' },
    {
      id: 'QX3',
      xpath:
        '/site/closed_auctions/closed_auction[annotation/description[parlist/listitem/text[keyword[bold]]]]/price',
    },
    { id: 'QX4', xpath: '/site/people[person[profile[education]/age]]/person/phone' },
    { id: 'QX5', xpath: '/site/closed_auctions//emph' },
    { id: 'QX6a', xpath: '/site//person' },
    { id: 'QX6b', xpath: '/site//@person' },
    { id: 'QX7', xpath: '/site/people/person[.//age]//education' },
    { id: 'QX8', xpath: '/site/closed_auctions/closed_auction[.//description]//@person' },
  ],
  value: [
    { id: 'VX1', xpath: "/site/people/person[@id='person10000']/name" },
    { id: 'VX2', xpath: '//closed_auction[price>500]/price' },
    { id: 'VX3', xpath: "//item[contains(description,'gold')]/name" },
    { id: 'VX4', xpath: '//person[profile/@income>50000 and not(homepage)]/name' },
    {
      id: 'VX5',
      xpath: "//closed_auction[buyer/@person=/site/people/person[address/country='Japan']/@id]/price",
      tooSlowFor: ['pugixml'],
    },
  ],
  navigation: [
    { id: 'NX1', xpath: '//open_auction/bidder[1]/increase' },
    { id: 'NX2', xpath: '//keyword/ancestor::listitem' },
    { id: 'NX3', xpath: '//bidder[following-sibling::bidder]/date' },
    { id: 'NX4', xpath: '/site/regions/*/item[last()]/name/text()' },
    { id: 'NX5', xpath: '//open_auction[count(bidder)>10]/@id' },
  ],
};

/** XMark at factor 1, the document of the F&B paper. */
export const xmark: Dataset = {
  name: 'xmark',
  querySets,
  prepare: (folder) => corpusDocument(folder, 'data/xmark/xmark-f1.xml.gz', 'answers/xmark-f1.tsv'),
};

/** XMark at factor 0.01, for trying the harness. It has no answer file. */
export const xmarkSmall: Dataset = {
  name: 'xmark-small',
  querySets,
  prepare: (folder) => corpusDocument(folder, 'data/xmark/xmark-f0.01.xml.gz'),
};
