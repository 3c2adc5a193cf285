/** The namespaces that these prefixes nearly always stand for. */
const USUAL_NAMESPACES = new Map(
  Object.entries({
    ali: 'http://www.niso.org/schemas/ali/1.0/',
    atom: 'http://www.w3.org/2005/Atom',
    content: 'http://purl.org/rss/1.0/modules/content/',
    dc: 'http://purl.org/dc/elements/1.1/',
    dcterms: 'http://purl.org/dc/terms/',
    foaf: 'http://xmlns.com/foaf/0.1/',
    georss: 'http://www.georss.org/georss',
    itunes: 'http://www.itunes.com/dtds/podcast-1.0.dtd',
    media: 'http://search.yahoo.com/mrss/',
    mml: 'http://www.w3.org/1998/Math/MathML',
    owl: 'http://www.w3.org/2002/07/owl#',
    rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
    rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
    skos: 'http://www.w3.org/2004/02/skos/core#',
    svg: 'http://www.w3.org/2000/svg',
    xhtml: 'http://www.w3.org/1999/xhtml',
    xi: 'http://www.w3.org/2001/XInclude',
    xlink: 'http://www.w3.org/1999/xlink',
    xs: 'http://www.w3.org/2001/XMLSchema',
    xsd: 'http://www.w3.org/2001/XMLSchema',
    xsi: 'http://www.w3.org/2001/XMLSchema-instance',
    xsl: 'http://www.w3.org/1999/XSL/Transform',
  }),
);

/** A placeholder namespace is this and the prefix. */
export const UNDECLARED_NAMESPACE = 'urn:xmltape:undeclared:';

/** Returns the namespace for a prefix that nothing declares: its usual one, or else a placeholder. */
export function namespaceFor(prefix: string): string {
  return USUAL_NAMESPACES.get(prefix) ?? UNDECLARED_NAMESPACE + prefix;
}
