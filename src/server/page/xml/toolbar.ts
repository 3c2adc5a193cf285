import { counted, formatCount, formatMilliseconds } from '../../../support/format.js';
import type { ExplainAnswer, QueryAnswer } from '../../api.js';
import type { Place } from '../shared/address.js';
import { routeUrl } from '../shared/client.js';
import { byId } from '../shared/dom.js';
import { showSummary } from '../shared/frame.js';

export const MATCHES_PER_PAGE = 20;

/** The row between the query and its output: the choice of view, the totals, the pager and the download. */
export class Toolbar {
  private previousPage = 0;
  private nextPage = 0;

  constructor(go: (change: Partial<Place>) => void) {
    byId('show-results').addEventListener('click', () => go({ view: 'results' }));
    byId('show-plan').addEventListener('click', () => go({ view: 'plan' }));
    byId('previous').addEventListener('click', () => go({ page: this.previousPage }));
    byId('next').addEventListener('click', () => go({ page: this.nextPage }));
  }

  showResults({ xpath, page }: Place, answer: QueryAnswer): void {
    const headline = answer.type === 'nodes' ? counted(answer.total, 'match', 'matches') : `A ${answer.type}`;
    this.show('results', headline, ` in ${formatMilliseconds(answer.milliseconds)}`);
    const { total, offset, matches } =
      answer.type === 'nodes' ? answer : { total: 0, offset: 0, matches: [] };
    const lastPage = Math.ceil(total / MATCHES_PER_PAGE);
    this.previousPage = Math.min(page - 1, lastPage);
    this.nextPage = page + 1;
    byId('pager').hidden = total === matches.length;
    byId('range').textContent =
      matches.length > 0 ? `${formatCount(offset + 1)}–${formatCount(offset + matches.length)}` : '';
    byId<HTMLButtonElement>('previous').disabled = page === 1;
    byId<HTMLButtonElement>('next').disabled = page >= lastPage;
    byId('download').hidden = total === 0;
    byId<HTMLAnchorElement>('download').href = routeUrl('export', { xpath });
  }

  showPlan({ rows, logicalReads }: ExplainAnswer): void {
    this.show('plan', counted(rows, 'row'), ` from ${counted(logicalReads, 'page read')}`);
    byId('pager').hidden = true;
    byId('download').hidden = true;
  }

  private show(view: Place['view'], headline: string, detail: string): void {
    byId('show-results').setAttribute('aria-pressed', String(view === 'results'));
    byId('show-plan').setAttribute('aria-pressed', String(view === 'plan'));
    showSummary(headline, detail);
  }
}
