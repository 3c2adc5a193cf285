import { Channel } from '../shared/client.js';
import { button, byId, element } from '../shared/dom.js';

/** A pane beside the results. It takes the focus, and gives it back when Close or Escape closes it. */
export class SidePane {
  /** Carries the request for the pane's content, which closing the pane cancels. */
  readonly channel: Channel = new Channel();

  private readonly pane: HTMLElement;
  private opener: Element | null = null;

  constructor(id: string) {
    this.pane = byId(id);
    document.addEventListener('keydown', (event) => {
      if (event.key === 'Escape' && !event.defaultPrevented) this.close();
    });
  }

  /** Remembers the control that is opening the pane. */
  noteOpener(): void {
    if (!this.pane.contains(document.activeElement)) this.opener = document.activeElement;
  }

  show(heading: HTMLElement, content: readonly HTMLElement[], focused?: HTMLElement): void {
    const closer = button('link', () => this.close(), 'Close');
    this.pane.replaceChildren(element('header', '', heading, closer), element('div', 'content', ...content));
    if (heading.id) this.pane.setAttribute('aria-labelledby', heading.id);
    this.pane.hidden = false;
    (focused ?? closer).focus();
  }

  close(): void {
    this.channel.cancel();
    if (this.pane.contains(document.activeElement) && this.opener instanceof HTMLElement) this.opener.focus();
    this.pane.hidden = true;
    this.pane.replaceChildren();
  }
}
