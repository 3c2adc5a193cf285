/**
 * For each phrase, its productions with their weights. `TAG?30` is present 30 times in 100, and `A|B` is
 * either tag. A tag without productions is a part of speech, and holds one word.
 */
export const PRODUCTIONS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  EMPTY: { 'S:main': 79, NP: 12, SBARQ: 2.2, FRAG: 2, SQ: 1.4, INTJ: 1, 'SINV|PP|SBAR|ADJP|X': 2 },
  'S:main': {
    'CC?5 ADVP?12 NP?97 ADVP?6 VP _PERIOD_?95 _QUOTES_?4': 62,
    'PP|PP|SBAR|S _COMMA_ NP ADVP?8 VP PRN?6 _PERIOD_?95': 25,
    'S _COMMA_|_COMMA_|_COLON_ CC?70 S _PERIOD_?95': 13,
  },
  S: { 'NP ADVP?5 VP': 52, VP: 44, 'S _COMMA_?50 CC S': 2, 'NP ADJP': 2 },
  NP: {
    'DT?62 JJ?27 ADJP?3 NN?14 NN': 27,
    'DT?25 CD?10 JJ?25 JJR|JJS|VBN|VBG?5 NN?14 NNS': 14,
    'DT?18 NNP?50 NNP?15 NNP NNPS?4 POS?5': 15,
    PRP: 9.5,
    'PRP_DOLLAR_ JJ?20 NN|NN|NNS': 3,
    'CD|CD|CD|QP|DT|EX|WDT|WP': 5,
    'NP PP PP?8': 13,
    'NP _COMMA_?35 SBAR|SBAR|VP': 4.2,
    'NP _COMMA_ NP _COMMA_?50': 2.5,
    'NP CC NP': 3,
    'NP PRN': 2,
    'PDT?10 DT?50 NX|NX|NAC|UCP|FW|SYM HYPH?30 NN': 1.2,
    'NP CONJP|_COLON_|RRC NP': 0.4,
  },
  VP: {
    'VB|VB|VBD|VBD|VBZ|VBN|VBP|VBG PRT?4 NP PP?30 ADVP?6 SBAR|S?9': 32,
    'VB|VBD|VBZ|VBN|VBN|VBP|VBG ADVP?12 PP PP?14 S?5': 17,
    'VBD|VBZ|VBP|MD|TO|TO|VB RB?10 ADVP?8 VP': 27,
    'VB|VBD|VBZ|VBP|VBN SBAR|S': 11,
    'VB|VBD|VBZ|VBP RB?10 ADJP': 5,
    'VB|VBD|VBN|VBG ADVP?30': 4.5,
    'VP _COMMA_?30 CC VP': 3.5,
  },
  PP: { 'ADVP|RB?2 IN NP': 92, 'IN S|S|S|SBAR': 3.8, 'IN|VBG PP': 2.5, 'PP CC PP': 1.1, 'TO NP': 0.1 },
  SBAR: { 'RB?2 IN S': 39, 'NP S': 21, S: 16, 'WHADVP S': 10, 'WHNP S': 8, 'WHPP S': 2, 'SBAR CC SBAR': 2 },
  ADVP: { 'RB?8 RB': 88, 'RB|RBR|IN PP': 6, 'NP?40 RBR|RP|RBS': 5, 'ADVP CC ADVP': 1 },
  ADJP: {
    'RB|RB|RB|RBS|RBR?35 JJ PP?18 S?5': 70,
    'NN|CD|JJ HYPH VBN|NN': 14,
    'JJ CC JJ': 7,
    'ADJP CC ADJP': 4,
  },
  PRN: { '_LRB_ NP|NP|NP|CD|CD|PP|VP _RRB_': 9, '_COMMA_|_COLON_ S _COMMA_': 1 },
  WHADVP: { 'WRB RB?3': 1 },
  WHNP: { WDT: 52, WP: 37, 'WDT|WHADJP|WP_DOLLAR_ NN|NNS PP?20': 11 },
  WHPP: { 'IN WHNP': 1 },
  WHADJP: { 'WRB JJ': 1 },
  NX: { 'JJ?20 NN|NNP|NNS PP?8': 4, 'NX CC NX': 1 },
  QP: { 'RB?50 IN?20 _DOLLAR_?4 CD CD?30': 1 },
  PRT: { RP: 1 },
  SQ: { 'VBP|MD|VBZ|VBD RB?6 NP VP _PERIOD_?32': 4, 'VBZ|VBP NP ADJP|PP|NP _PERIOD_?32': 1 },
  SBARQ: { 'CC?8 WHADVP|WHNP|NP SQ _PERIOD_?94': 1 },
  SINV: { '_BACKQUOTES_?30 S|PP|ADVP _COMMA_?40 VP NP _PERIOD_?50': 1 },
  FRAG: { 'INTJ|ADVP|CC?40 NP?68 _COMMA_|_COLON_?60 PP|NP|SBAR _PERIOD_?62': 1 },
  INTJ: { 'UH _PERIOD_?20': 1 },
  CONJP: { 'RB RB IN?65': 1 },
  NAC: { 'NNP PP': 1 },
  UCP: { 'JJ|NN|PP CC NNP|ADJP|NP': 1 },
  RRC: { 'ADVP?50 NP|PP': 1 },
  X: { 'DT|LS|LST NP|RBR': 1 },
  LST: { '_LRB_ CD _RRB_': 1 },
};

/** The chance that a phrase has a function attribute, and its values. */
export const FUNCTIONS: Readonly<Record<string, readonly [number, readonly string[]]>> = {
  NP: [0.26, ['SBJ', 'SBJ', 'SBJ', 'PRD', 'TMP']],
  PP: [0.23, ['LOC', 'TMP', 'DIR', 'MNR']],
  S: [0.12, ['NOM', 'ADV', 'PRP']],
  SBAR: [0.16, ['ADV', 'TMP', 'PRP']],
  ADVP: [0.47, ['TMP', 'MNR', 'LOC']],
  ADJP: [0.38, ['PRD']],
};

export const PUNCTUATION: Readonly<Record<string, string>> = {
  _PERIOD_: '.',
  _COMMA_: ',',
  _COLON_: ':',
  _QUOTES_: '"',
  _BACKQUOTES_: '"',
  _LRB_: '(',
  _RRB_: ')',
  _DOLLAR_: '$',
  HYPH: '-',
  SYM: '/',
};

/** Parts of speech with many long words. The others have a few short ones. */
export const OPEN_CLASS = /^(NN|JJ|VB|RB|CD|FW)/;
