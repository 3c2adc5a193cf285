import { formatCount } from '../../../support/format.js';
import { byId } from '../shared/dom.js';
import { showSummary } from '../shared/frame.js';
import { type Go, type Place, VIEWS } from './place.js';

/** The part of a result that is shown. `total` is absent if it is only known that more follows. */
export interface Extent {
  offset: number;
  limit: number;
  shown: number;
  total?: number;
}

/** The row between the query and its output: the choice of view, the totals and the pager. */
export class Toolbar {
  private readonly pageInput: HTMLInputElement = byId('page');
  private page = 1;
  private lastPage = 1;

  constructor(go: Go) {
    const turnTo = (wanted: number): void => {
      const page = Number.isSafeInteger(wanted) ? Math.max(1, Math.min(wanted, this.lastPage)) : this.page;
      this.pageInput.value = String(page);
      if (page !== this.page) go({ page });
    };
    for (const view of VIEWS) byId(`show-${view}`).addEventListener('click', () => go({ view, page: 1 }));
    byId('previous').addEventListener('click', () => turnTo(this.page - 1));
    byId('next').addEventListener('click', () => turnTo(this.page + 1));
    byId('pager').addEventListener('submit', (event) => {
      event.preventDefault();
      turnTo(Number(this.pageInput.value.replaceAll(',', '')));
    });
  }

  show({ mode, view, page }: Place, headline: string, detail: string, extent?: Extent): void {
    byId('views').hidden = mode !== 'xpath';
    for (const each of VIEWS) byId(`show-${each}`).setAttribute('aria-pressed', String(each === view));
    showSummary(headline, detail);
    byId('pager').hidden = !extent || (extent.total === extent.shown && page === 1);
    // A table numbers its own rows.
    byId('range').hidden = view === 'table';
    if (extent) this.showPager(page, extent);
  }

  private showPager(page: number, { offset, limit, shown, total }: Extent): void {
    this.page = page;
    this.lastPage = total === undefined ? Number.POSITIVE_INFINITY : Math.max(1, Math.ceil(total / limit));
    this.pageInput.value = String(page);
    byId('range').textContent = shown > 0 ? `${formatCount(offset + 1)}–${formatCount(offset + shown)}` : '';
    byId('pages').textContent = total === undefined ? '' : `of ${formatCount(this.lastPage)}`;
    // A disabled button would lose the keyboard's focus.
    byId('previous').setAttribute('aria-disabled', String(page === 1));
    byId('next').setAttribute('aria-disabled', String(page >= this.lastPage));
  }
}
