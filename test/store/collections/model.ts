/** What a store should hold: its documents in order, each as libxml2 has it. */

import { Oracle } from '../../helpers/oracle.js';
import { hideExponents } from '../../helpers/oracle-dialect.js';

const PREFIXES = { '': '', 'urn:p': 'p:', 'urn:q': 'q:', 'http://www.w3.org/XML/1998/namespace': 'xml:' };

export interface Draft {
  name: string;
  xml: string;
}

export interface ModelDocument extends Draft {
  oracle: Oracle;
  /** The path of each element and attribute, as `paths()` spells it. */
  paths: string[];
}

function pathsIn(oracle: Oracle) {
  const attributes = new Set(oracle.ids('//@*'));
  const pathById = new Map([[0, '']]);
  for (const context of oracle.ids('//* | //@*')) {
    const [uri, local] = String(
      oracle.evaluate('concat(namespace-uri(), " ", local-name())', { context }),
    ).split(' ');
    const [parent] = oracle.ids('..', { context });
    pathById.set(
      context,
      `${pathById.get(parent)}/${attributes.has(context) ? '@' : ''}${PREFIXES[uri]}${local}`,
    );
  }
  return [...pathById.values()].slice(1);
}

export class Model {
  private readonly byName = new Map<string, ModelDocument>();

  get documents() {
    return [...this.byName.values()];
  }

  get names() {
    return [...this.byName.keys()];
  }

  add(drafts: readonly Draft[]) {
    for (const { name, xml } of drafts) {
      this.remove([name]);
      const oracle = new Oracle(hideExponents(xml.trimStart()));
      this.byName.set(name, { name, xml, oracle, paths: pathsIn(oracle) });
    }
  }

  remove(names: readonly string[]) {
    for (const name of names) {
      this.byName.get(name)?.oracle.close();
      this.byName.delete(name);
    }
  }
}
