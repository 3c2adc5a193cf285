/** The state of the page, and its spelling in the URL. */

import { choiceParameters, readChoice, type TableChoice, WHOLE_TABLE } from '../../table-choice.js';
import { recordParameters } from '../shared/address.js';

export const MODES = ['xpath', 'xquery', 'search'] as const;
export const VIEWS = ['table', 'results', 'plan'] as const;

export type Mode = (typeof MODES)[number];
export type View = (typeof VIEWS)[number];

export interface Place {
  mode: Mode;
  /** The XPath, the XQuery or the words, as `mode` says. */
  query: string;
  /** The XPath of the records that a search ranks. */
  within: string;
  /** The page number, counted from 1. */
  page: number;
  /** How the matches of an XPath are shown. */
  view: View;
  choice: TableChoice;
}

/** Moves to a place that differs from the current one by `change`. */
export type Go = (change: Partial<Place>) => void;

export const START: Place = {
  mode: 'xpath',
  query: '',
  within: '',
  page: 1,
  view: 'results',
  choice: WHOLE_TABLE,
};

const PARAMETER_OF_MODE: Readonly<Record<Mode, string>> = { xpath: 'q', xquery: 'xquery', search: 'search' };

export function currentPlace(): Place {
  const parameters = new URLSearchParams(location.search);
  const mode = MODES.find((each) => parameters.has(PARAMETER_OF_MODE[each])) ?? 'xpath';
  const page = Number(parameters.get('page'));
  return {
    mode,
    query: parameters.get(PARAMETER_OF_MODE[mode]) ?? '',
    within: parameters.get('in') ?? '',
    page: Number.isSafeInteger(page) && page > 0 ? page : 1,
    view: VIEWS.find((view) => view === parameters.get('view')) ?? 'results',
    choice: readChoice(parameters),
  };
}

export function recordPlace({ mode, query, within, page, view, choice }: Place): void {
  const parameters = new URLSearchParams();
  if (query || mode !== 'xpath') parameters.set(PARAMETER_OF_MODE[mode], query);
  if (within) parameters.set('in', within);
  if (page > 1) parameters.set('page', String(page));
  if (view !== 'results') parameters.set('view', view);
  for (const [name, value] of choiceParameters(choice)) parameters.append(name, value);
  recordParameters(parameters);
}
