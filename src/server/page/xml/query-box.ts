import { formatCount } from '../../../support/format.js';
import type { OutlineAnswer } from '../../api.js';
import { byId, element, nameClass } from '../shared/dom.js';
import { type Completion, complete } from './completion.js';

const NO_COMPLETION: Completion = { start: 0, names: [] };

/** The query's input, its list of names, and the error shown under it. */
export class QueryBox {
  outline: OutlineAnswer | undefined = undefined;

  private readonly input: HTMLInputElement = byId('query');
  private readonly list: HTMLElement = byId('completions');
  private completion: Completion = NO_COMPLETION;
  /** The index of the completion that the arrow keys have selected, or -1. */
  private active = -1;

  constructor(run: (xpath: string) => void) {
    const { input } = this;
    byId('query-form').addEventListener('submit', (event) => {
      event.preventDefault();
      this.offer(NO_COMPLETION);
      run(input.value.trim());
    });
    input.addEventListener('input', () => this.suggest());
    input.addEventListener('blur', () => this.offer(NO_COMPLETION));
    input.addEventListener('click', () => this.offer(NO_COMPLETION));
    input.addEventListener('keydown', (event) => {
      if (!event.isComposing && this.handleKey(event)) event.preventDefault();
    });
  }

  private get cursor(): number {
    return this.input.selectionStart ?? this.input.value.length;
  }

  private suggest(): void {
    if (this.outline) this.offer(complete(this.outline, this.input.value.slice(0, this.cursor)));
  }

  /** Handles a key for the completion list, and returns whether it was consumed. */
  private handleKey({ key, shiftKey }: KeyboardEvent): boolean {
    const count = this.completion.names.length;
    if (count === 0) {
      if (key === 'ArrowDown') this.suggest();
      return key === 'ArrowDown';
    }
    if (key === 'ArrowDown') this.activate((this.active + 1) % count);
    else if (key === 'ArrowUp') this.activate((this.active > 0 ? this.active : count) - 1);
    else if (key === 'Tab' && !shiftKey) this.accept(Math.max(0, this.active));
    else if (key === 'Enter' && this.active >= 0) this.accept(this.active);
    else {
      if (['Escape', 'ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(key)) this.offer(NO_COMPLETION);
      return key === 'Escape';
    }
    return true;
  }

  private offer(completion: Completion): void {
    this.completion = completion;
    const options = completion.names.map(({ name, count }, index) => {
      const option = element(
        'div',
        '',
        element('span', nameClass(name), name),
        element('span', 'count', formatCount(count)),
      );
      option.id = `completion-${index}`;
      option.setAttribute('role', 'option');
      // A click would come after the input has lost the focus and closed the list.
      option.addEventListener('mousedown', (event) => {
        event.preventDefault();
        this.accept(index);
      });
      return option;
    });
    this.list.replaceChildren(...options);
    this.list.hidden = options.length === 0;
    this.list.style.setProperty('--column', String(completion.start));
    this.input.setAttribute('aria-expanded', String(options.length > 0));
    this.activate(-1);
  }

  private activate(index: number): void {
    this.active = index;
    for (const [at, option] of [...this.list.children].entries())
      option.setAttribute('aria-selected', String(at === index));
    if (index < 0) this.input.removeAttribute('aria-activedescendant');
    else this.input.setAttribute('aria-activedescendant', `completion-${index}`);
  }

  private accept(index: number): void {
    const { start, names } = this.completion;
    this.input.setRangeText(names[index].name, start, this.cursor, 'end');
    this.offer(NO_COMPLETION);
  }
}
