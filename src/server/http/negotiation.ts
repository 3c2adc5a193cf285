/** Media types, and the choice among them that an Accept header makes (RFC 9110, section 12.5.1). */

export interface MediaType {
  /** The type's name. It and the parameters are in lower case. */
  name: string;
  parameters: ReadonlyMap<string, string>;
}

interface Preference {
  quality: number;
  /** This is 0 for an exact type, 1 for a range with a wildcard subtype, and 2 for the full wildcard. */
  vagueness: number;
  /** The range's index in the Accept header. */
  position: number;
}

export function parseMediaType(text: string): MediaType {
  const [name, ...pairs] = text.toLowerCase().split(';');
  const parameters = pairs.map((pair): [string, string] => {
    const [key, value = ''] = pair.split('=');
    return [key.trim(), value.trim().replace(/^"(.*)"$/, '$1')];
  });
  return { name: name.trim(), parameters: new Map(parameters) };
}

/** The most specific range decides, so a type with `q=0` is refused whatever a wildcard allows. */
function preferenceFor(offer: string, ranges: readonly MediaType[]): Preference | undefined {
  for (const [vagueness, pattern] of [offer, offer.replace(/\/.*/, '/*'), '*/*'].entries()) {
    const position = ranges.findIndex(({ name }) => name === pattern);
    if (position < 0) continue;
    const quality = Number(ranges[position].parameters.get('q') ?? 1);
    return quality > 0 ? { quality, vagueness, position } : undefined;
  }
  return undefined;
}

/**
 * Returns the offer that the Accept header prefers, or the first of a tie. An empty header accepts anything.
 */
export function negotiate(accept: string, offers: readonly string[]): string | undefined {
  const ranges = (accept.trim() || '*/*').split(',').map(parseMediaType);
  const acceptable = offers.flatMap((offer) => {
    const preference = preferenceFor(offer, ranges);
    return preference ? [{ offer, ...preference }] : [];
  });
  acceptable.sort((a, b) => b.quality - a.quality || a.vagueness - b.vagueness || a.position - b.position);
  return acceptable[0]?.offer;
}
