import type { NodeAnswer } from '../../api.js';
import { type ApiError, Channel } from '../shared/client.js';
import { button, byId, element, note } from '../shared/dom.js';
import { highlighted } from './highlight.js';

function labelOf({ kind, name }: NodeAnswer): string {
  if (kind === 'element') return name;
  if (kind === 'document') return 'document';
  return kind === 'attribute' ? `@${name}` : `${kind}()`;
}

/** The pane that shows one node, with links to its ancestors. */
export class SubtreeView {
  private readonly pane: HTMLElement = byId('subtree');
  private readonly channel: Channel = new Channel();
  private readonly onStoreChanged: () => void;
  private opener: Element | null = null;

  constructor(onStoreChanged: () => void) {
    this.onStoreChanged = onStoreChanged;
    document.addEventListener('keydown', (event) => {
      if (event.key === 'Escape' && !event.defaultPrevented) this.close();
    });
  }

  /** Shows a node. `version` is the store version of the answer that gave the id. */
  async open(id: number, version: string): Promise<void> {
    if (!this.pane.contains(document.activeElement)) this.opener = document.activeElement;
    try {
      const node = await this.channel.ask('node', { id: String(id), version });
      if (node) this.showNode(node, version);
    } catch (error) {
      const { code, message } = error as ApiError;
      if (code !== 'STORE_CHANGED') return this.show([], [note(message)]);
      this.onStoreChanged();
      this.show([], [note('The store has changed, so the query was run again. Choose the match once more.')]);
    }
  }

  close(): void {
    this.channel.cancel();
    if (this.pane.contains(document.activeElement) && this.opener instanceof HTMLElement) this.opener.focus();
    this.pane.hidden = true;
    this.pane.replaceChildren();
  }

  private showNode(node: NodeAnswer, version: string): void {
    const trail = node.ancestors.map(({ id, name }) => button('link', () => this.open(id, version), name));
    const cut = node.truncated
      ? [note(`Only the start is shown. xmltape get prints all of node ${node.id}.`)]
      : [];
    this.show(
      [...trail, element('strong', '', labelOf(node))],
      [note(`${node.document} · node ${node.id}`), ...cut, highlighted(node)],
    );
  }

  private show(trail: HTMLElement[], content: HTMLElement[]): void {
    const closer = button('link', () => this.close(), 'Close');
    const steps = trail.flatMap((step) => [element('span', 'punctuation', '/'), step]);
    this.pane.replaceChildren(
      element('header', '', element('div', 'trail', ...steps), closer),
      element('div', 'content', ...content),
    );
    this.pane.hidden = false;
    closer.focus();
  }
}
