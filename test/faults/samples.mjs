/** Documents and queries for the fault tests. Plain JavaScript, so that child processes can load it too. */

export function library(edition, books) {
  const book = (n) =>
    `<book id="b${n}" year="${1900 + ((n * 37) % 120)}" price="${n === 9 ? 'free' : (n * 1.25).toFixed(2)}" lang="${n % 3 ? 'en' : 'fr'}"><title>${edition} &amp; ${n}</title>` +
    `<author><name>writer ${n % 7}</name></author>`.repeat(n % 3) +
    (n % 4 === 0 ? `<x:note>see <b>${n}</b><!--c--><?p i?></x:note>` : '') +
    (n % 5 === 0 ? `<book><title>${'inner '.repeat(12)}</title></book>` : '') +
    '</book>';
  const body = Array.from({ length: books }, (_, n) => book(n)).join('\n');
  const doctype = '<!DOCTYPE library [<!ATTLIST book id ID #IMPLIED>]>';
  return `${doctype}<library xmlns:x="urn:x" edition="${edition}">${body}</library>`;
}

export const OLD = library('old', 12);
export const NEW = library('new', 16);

const ids = (xpath, strategy) => (store) => [...store.query(xpath, { strategy }).ids()];
const value = (xpath) => (store) => store.evaluate(xpath);
const nodes = (xpath) => (store) =>
  Array.from(store.query(xpath), (node) => [node.kind, node.name, node.document, node.text(), node.xml()]);

/** Functions of a store that read its text index, if it has one. */
export const TEXT_READINGS = [
  value('sum(//@year) + count(//*[contains(., "inner")])'),
  ids('//book[contains(., "riter 3writ") or contains(title, "inner inner")]'),
  (store) =>
    [...store.search('writer "inner inner" b*', { in: '//book' })].map(({ score, snippet }) => [
      score,
      snippet,
    ]),
];

/** Functions of a store that between them read every tape. */
export const READINGS = [
  (store) => store.info().dNodes,
  (store) => [...store.paths()],
  ...['auto', 'dfs', 'bfs', 'range', 'segsj'].map((strategy) => ids('/library//book/title', strategy)),
  ...['auto', 'dfs', 'bfs', 'segsj'].map((strategy) => ids('//book[author/name][.//b]//title', strategy)),
  ids('//book[@year > 1950]/title'),
  ids('//book[author/name = "writer 3"]/@id'),
  ids('//book[@id = "b17" or @price < 5][not(@lang = "fr")]'),
  ids('//book[starts-with(title, "old") and contains(@price, ".5")]/author[2]'),
  (store) => [...store.query('//title | //@price').texts()],
  (store) => store.explain('//book[@year = 1937]').rows,
  ids('//name/ancestor::*'),
  ids('//title/following-sibling::*[1] | //author/preceding-sibling::node()'),
  ids('//b/following::name | //b/preceding::title[1]'),
  ids('//book[last()]/../*[2]/descendant-or-self::node()'),
  ids('id("b4 b9")/namespace::*'),
  ...TEXT_READINGS,
  value('string(/)'),
  nodes('/*'),
  nodes('//x:note/node() | //book[3]/@*'),
];
