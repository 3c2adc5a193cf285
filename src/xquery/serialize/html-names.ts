/** The names that HTML 4.01 and HTML5 treat specially. */

function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/));
}

export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

/** HTML5 expects the elements of these namespaces to have no prefix. */
export const UNPREFIXED_NAMESPACES = words(
  `${XHTML_NAMESPACE} http://www.w3.org/2000/svg http://www.w3.org/1998/Math/MathML`,
);

export const EMPTY_IN_HTML4 = words(
  'area base basefont br col embed frame hr img input isindex link meta param',
);
export const VOID_IN_HTML5 = words(
  'area base br col embed hr img input keygen link meta param source track wbr',
);
export const RAW_TEXT_ELEMENTS = words('script style');
export const FORMATTED_ELEMENTS = words('pre script style textarea title');

export const INLINE_ELEMENTS =
  words(`a abbr acronym applet area audio b basefont bdi bdo big br button canvas cite
  code data datalist del dfn em embed font i iframe img input ins kbd keygen label map mark math meter noscript object
  output picture progress q ruby s samp select small span strike strong sub sup svg template textarea time tt u var
  video wbr`);

export const BOOLEAN_ATTRIBUTES =
  words(`allowfullscreen async autofocus autoplay checked compact controls declare
  default defer disabled formnovalidate hidden ismap itemscope loop multiple muted nohref noresize noshade novalidate
  nowrap open readonly required reversed scoped seamless selected typemustmatch`);

/** The attributes that hold URIs, each with the elements on which it does (Serialization 3.1, appendix D). */
export const URI_ATTRIBUTES: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    action: 'form',
    archive: 'object',
    background: 'body',
    cite: 'blockquote del ins q',
    classid: 'object',
    codebase: 'applet object',
    data: 'object',
    datasrc: 'button div input object select span table textarea',
    for: 'script',
    formaction: 'button input',
    href: 'a area base link',
    icon: 'command',
    longdesc: 'frame iframe img',
    manifest: 'html',
    name: 'a',
    poster: 'video',
    profile: 'head',
    src: 'audio embed frame iframe img input script source track video',
    usemap: 'img input object',
  }).map(([attribute, elements]) => [attribute, words(elements)]),
);
