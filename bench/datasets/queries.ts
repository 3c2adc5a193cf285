import type { Query } from './dataset.js';

export const XMARK_QUERIES: readonly Query[] = [
  {
    id: 'QX1',
    kind: 'pc-path',
    xpath: '/site/regions/africa/item/description/parlist/listitem/text/keyword',
  },
  { id: 'QX2', kind: 'pc-path', xpath: '/site/open_auctions/open_auction/bidder/date' },
  {
    id: 'QX3',
    kind: 'pc-twig',
    xpath:
      '/site/closed_auctions/closed_auction[annotation/description[parlist/listitem/text[keyword[bold]]]]/price',
  },
  { id: 'QX4', kind: 'pc-twig', xpath: '/site/people[person[profile[education]/age]]/person/phone' },
  { id: 'QX5', kind: 'ad-path', xpath: '/site/closed_auctions//emph' },
  { id: 'QX6a', kind: 'ad-path', xpath: '/site//person' },
  { id: 'QX6b', kind: 'ad-path', xpath: '/site//@person' },
  { id: 'QX7', kind: 'ad-twig', xpath: '/site/people/person[.//age]//education' },
  { id: 'QX8', kind: 'ad-twig', xpath: '/site/closed_auctions/closed_auction[.//description]//@person' },
  { id: 'VX1', kind: 'value', xpath: "/site/people/person[@id='person10000']/name" },
  { id: 'VX2', kind: 'value', xpath: '//closed_auction[price>500]/price' },
  { id: 'VX3', kind: 'value', xpath: "//item[contains(description,'gold')]/name" },
  { id: 'VX4', kind: 'value', xpath: '//person[profile/@income>50000 and not(homepage)]/name' },
  {
    id: 'VX5',
    kind: 'value',
    xpath: "//closed_auction[buyer/@person=/site/people/person[address/country='Japan']/@id]/price",
    tooSlowFor: ['pugixml', 'libxml2-wasm'],
  },
  { id: 'NX1', kind: 'navigation', xpath: '//open_auction/bidder[1]/increase' },
  { id: 'NX2', kind: 'navigation', xpath: '//keyword/ancestor::listitem' },
  { id: 'NX3', kind: 'navigation', xpath: '//bidder[following-sibling::bidder]/date' },
  { id: 'NX4', kind: 'navigation', xpath: '/site/regions/*/item[last()]/name/text()' },
  { id: 'NX5', kind: 'navigation', xpath: '//open_auction[count(bidder)>10]/@id' },
];

export const DBLP_QUERIES: readonly Query[] = [
  { id: 'QD1', kind: 'pc-path', xpath: '/dblp/proceedings/editor' },
  { id: 'QD2', kind: 'pc-path', xpath: '/dblp/inproceedings/author' },
  { id: 'QD3', kind: 'pc-twig', xpath: '/dblp/*[ee/@type][author/@orcid or isbn]/year' },
  { id: 'QD4', kind: 'pc-twig', xpath: '/dblp/inproceedings[crossref][ee]/title' },
  { id: 'QD5', kind: 'ad-path', xpath: '/dblp//@href' },
  { id: 'QD6', kind: 'ad-path', xpath: '/dblp//author' },
  { id: 'QD7', kind: 'ad-twig', xpath: '/dblp/*[.//@type]//ee' },
  { id: 'QD8', kind: 'ad-twig', xpath: '//inproceedings[.//@orcid]//author' },
  { id: 'VD1', kind: 'value', xpath: "//author[contains(.,'ü')]" },
  { id: 'VD2', kind: 'value', xpath: '//*[year>=2015 and not(pages)]/@key' },
];

export const TREEBANK_QUERIES: readonly Query[] = [
  { id: 'QT1', kind: 'pc-path', xpath: '/FILE/EMPTY/S/VP/VP/PP/NP/NNP' },
  { id: 'QT2', kind: 'pc-path', xpath: '/FILE/EMPTY/S/NP' },
  { id: 'QT3', kind: 'pc-twig', xpath: '/FILE/EMPTY/S[VP[VBD]/NP[DT]/JJ]/NP/PRP' },
  { id: 'QT4', kind: 'pc-twig', xpath: '/FILE/EMPTY/S[NP][VP]/_PERIOD_' },
  { id: 'QT5', kind: 'ad-path', xpath: '/FILE/EMPTY/SQ//NN' },
  { id: 'QT6', kind: 'ad-path', xpath: '/FILE//NP' },
  { id: 'QT7', kind: 'ad-twig', xpath: '//SBAR[.//WHNP]//VP[.//PP/TO or .//MD]//JJ' },
  { id: 'QT8', kind: 'ad-twig', xpath: '//S[.//VBZ]//NP//NN' },
  { id: 'NT1', kind: 'navigation', xpath: '//NN/ancestor::VP[1]' },
  { id: 'NT2', kind: 'navigation', xpath: '//DT/following-sibling::*[1][self::JJ]' },
];

export const IRREGULAR_QUERIES: readonly Query[] = [
  { id: 'QI1', kind: 'pc-path', xpath: '/forest/tree/ba/be' },
  { id: 'QI2', kind: 'pc-twig', xpath: '/forest/tree[ba]/*[be]' },
  { id: 'QI3', kind: 'ad-path', xpath: '/forest//ba' },
  { id: 'QI4', kind: 'ad-twig', xpath: '//tree[.//ba]//be' },
];
