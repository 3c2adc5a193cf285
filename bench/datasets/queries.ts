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

/** Questions that people ask of a bibliography. The names in them are ones that the default seed makes up. */
export const DBLP_EVERYDAY_QUERIES: readonly Query[] = [
  { id: 'ED1', kind: 'everyday', xpath: "/dblp/*[author='Huhiracol Gibas']/title" },
  { id: 'ED2', kind: 'everyday', xpath: '//article[year=2020]/title' },
  {
    id: 'ED3',
    kind: 'everyday',
    xpath: "//inproceedings[booktitle='GOCER' and year>=2010 and year<=2019]/title",
  },
  { id: 'ED4', kind: 'everyday', xpath: "/dblp/*[contains(title,'cicubar')]/@key" },
  { id: 'ED5', kind: 'everyday', xpath: '//inproceedings[count(author)>8]/title' },
  {
    id: 'ED6',
    kind: 'everyday',
    xpath: "//article[starts-with(journal,'Transactions on B')][volume>50]/author[1]",
  },
  { id: 'ED7', kind: 'everyday', xpath: '/dblp/*[not(ee)]/url' },
  { id: 'ED8', kind: 'everyday', xpath: '//inproceedings[author[last()]/@orcid][year>2021]/author' },
  { id: 'ED9', kind: 'everyday', xpath: "//*[starts-with(@mdate,'2024-03')]/ee" },
  { id: 'ED10', kind: 'everyday', xpath: '/dblp/article/title' },
];

/** Questions that people ask of a dictionary. */
export const DICTIONARY_QUERIES: readonly Query[] = [
  { id: 'EW1', kind: 'everyday', xpath: "//entry[spelling/written='一']/sense/gloss" },
  { id: 'EW2', kind: 'everyday', xpath: "//entry[reading/spoken[starts-with(.,'かん')]]/spelling/written" },
  { id: 'EW3', kind: 'everyday', xpath: "//entry[sense/gloss[contains(.,'ст')]]/reading[1]/spoken" },
  { id: 'EW4', kind: 'everyday', xpath: "//entry[sense[class='動詞' and subject='医学']]/number" },
  { id: 'EW5', kind: 'everyday', xpath: '//entry[spelling/rank<=5]/spelling[1]/written' },
  { id: 'EW6', kind: 'everyday', xpath: '//entry[count(sense)>4]/number' },
  { id: 'EW7', kind: 'everyday', xpath: "//entry[not(spelling)][sense/usage='俗語']/reading/spoken" },
  { id: 'EW8', kind: 'everyday', xpath: "//sense[subject='料理']/gloss[@lang='el']" },
  { id: 'EW9', kind: 'everyday', xpath: "//example[contains(sentence,'七')]/translation" },
  { id: 'EW10', kind: 'everyday', xpath: '/dictionary/entry[number>=1002000 and number<1004000]' },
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
