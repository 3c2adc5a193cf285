/** Splits XML into tokens and indents it for reading. The text may be cut off anywhere. */

export interface Token {
  kind: 'start' | 'end' | 'empty' | 'comment' | 'text';
  text: string;
}

export interface Line {
  depth: number;
  tokens: Token[];
}

const TOKEN =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|<(?:[^>"']|"[^"]*(?:"|$)|'[^']*(?:'|$))*>?|[^<]+/gs;

function kindOf(text: string): Token['kind'] {
  if (!text.startsWith('<') || text.startsWith('<![')) return 'text';
  if (/^<[!?]/.test(text)) return 'comment';
  if (text.startsWith('</')) return 'end';
  return text.endsWith('/>') ? 'empty' : 'start';
}

function isBlank({ kind, text }: Token): boolean {
  return kind === 'text' && !/[^ \t\r\n]/.test(text);
}

/** The start tags of elements whose spacing matters: those with text of their own, or with no children. */
function startsOfTextElements(tokens: readonly Token[]): Set<Token> {
  const prose = new Set<Token>();
  const open: { start: Token; hasChildren: boolean }[] = [];
  for (const token of tokens) {
    const parent = open.at(-1);
    if (token.kind === 'end') {
      if (parent && !parent.hasChildren) prose.add(parent.start);
      open.pop();
    } else if (parent && !isBlank(token)) {
      if (token.kind === 'text') prose.add(parent.start);
      else parent.hasChildren = true;
    }
    if (token.kind === 'start') open.push({ start: token, hasChildren: false });
  }
  return prose;
}

/**
 * Indents XML. Each child of an element that holds only markup gets its own line, and other text is
 * unchanged.
 */
export function layOut(xml: string): Line[] {
  const tokens = Array.from(xml.matchAll(TOKEN), ([text]): Token => ({ kind: kindOf(text), text }));
  const prose = startsOfTextElements(tokens);
  const lines: Line[] = [];
  let depth = 0;
  let depthInProse = 0;
  for (const token of tokens) {
    if (depthInProse > 0) {
      if (token.kind === 'start') depthInProse++;
      if (token.kind === 'end') depthInProse--;
      lines[lines.length - 1].tokens.push(token);
    } else if (!isBlank(token)) {
      if (token.kind === 'end') depth = Math.max(0, depth - 1);
      lines.push({ depth, tokens: [token] });
      if (prose.has(token)) depthInProse = 1;
      else if (token.kind === 'start') depth++;
    }
  }
  return lines;
}
