// The driver program for xmltape. Its file is a store, which it opens with the default buffer and no result cache.
import { openStore } from 'xmltape';
import { serveQueries } from '../serve-queries.js';

await serveQueries((storePath) => {
  const store = openStore(storePath, { cache: false });
  return {
    ids: (xpath) => store.query(xpath).ids(),
    nodes: (xpath) => store.query(xpath),
    text: (node) => node.text(),
  };
});
