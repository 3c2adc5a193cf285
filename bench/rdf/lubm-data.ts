import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { inDataFolder } from '../datasets/real.js';

export interface LubmQuery {
  id: string;
  /** The rows on one university, if the answer file has the query. */
  count?: number;
  sparql: string;
}

const PREFIX = 'PREFIX ub: <http://www.lehigh.edu/~zhp2/2004/0401/univ-bench.owl#>';

/** Queries with groups, paths and negation. LUBM's own have none. */
const MORE_QUERIES: Readonly<Record<string, string>> = {
  // The students and the enrolments of each department.
  L8: `SELECT ?d (COUNT(DISTINCT ?s) AS ?students) (COUNT(*) AS ?enrolments)
    { ?s ub:memberOf ?d ; ub:takesCourse ?c } GROUP BY ?d`,
  // The staff who have published most.
  L9: `SELECT ?p ?email (COUNT(?w) AS ?papers) { ?w ub:publicationAuthor ?p . ?p ub:worksFor ?d ; ub:emailAddress ?email }
    GROUP BY ?p ?email HAVING (COUNT(?w) > 15) ORDER BY DESC(?papers) ?p LIMIT 20`,
  // Everyone who studies or works in some part of a university.
  L10: 'SELECT ?x { ?x (ub:memberOf|ub:worksFor)/ub:subOrganizationOf+ <http://www.University0.edu> }',
  // A professor's co-authors, their co-authors, and so on.
  L11: `SELECT ?x { <http://www.Department0.University0.edu/FullProfessor0>
    (^ub:publicationAuthor/ub:publicationAuthor)+ ?x }`,
  // The graduate students who take no course from their advisor, and assist in none.
  L12: `SELECT ?s ?p { ?s a ub:GraduateStudent ; ub:advisor ?p
    FILTER NOT EXISTS { ?s ub:takesCourse ?c . ?p ub:teacherOf ?c } MINUS { ?s ub:teachingAssistantOf ?course } }`,
};

export function lubmQueries(): LubmQuery[] {
  const [, ...lines] = readFileSync(inDataFolder('answers/lubm.tsv'), 'utf8').trim().split(/\r?\n/);
  return [
    ...lines
      .map((line) => line.split('\t'))
      .map(([id, count, sparql]) => ({ id, count: Number(count), sparql })),
    ...Object.entries(MORE_QUERIES).map(([id, sparql]) => ({ id, sparql: `${PREFIX} ${sparql}` })),
  ];
}

/** Unpacks the one real university, and copies it under other names to make more. */
export function writeUniversities(folder: string, universities: number): void {
  const source = inDataFolder('data/lubm');
  mkdirSync(folder);
  for (const name of readdirSync(source)) {
    const text = gunzipSync(readFileSync(join(source, name))).toString();
    for (let number = 0; number < universities; number++) {
      const renamed = text.replace(/University0\b/g, `University${number}`);
      writeFileSync(join(folder, `${number}-${name.replace(/\.gz$/, '')}`), renamed);
    }
  }
}
