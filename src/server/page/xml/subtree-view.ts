import type { NodeAnswer } from '../../api.js';
import type { ApiError } from '../shared/client.js';
import { button, element, note } from '../shared/dom.js';
import { highlighted } from './highlight.js';
import { SidePane } from './side-pane.js';

function labelOf({ kind, name }: NodeAnswer): string {
  if (kind === 'element') return name;
  if (kind === 'document') return 'document';
  return kind === 'attribute' ? `@${name}` : `${kind}()`;
}

/** The pane that shows one node, with links to its ancestors. */
export class SubtreeView {
  private readonly pane: SidePane = new SidePane('subtree');
  private readonly onStoreChanged: () => void;

  constructor(onStoreChanged: () => void) {
    this.onStoreChanged = onStoreChanged;
  }

  /** Shows a node. `version` is the store version of the answer that gave the id. */
  async open(id: number, version: string): Promise<void> {
    this.pane.noteOpener();
    try {
      const node = await this.pane.channel.ask('node', { id: String(id), version });
      if (node) this.showNode(node, version);
    } catch (error) {
      const { code, message } = error as ApiError;
      if (code !== 'STORE_CHANGED') return this.show([], [note(message)]);
      this.onStoreChanged();
      this.show([], [note('The store has changed, so the query was run again. Choose the match once more.')]);
    }
  }

  close(): void {
    this.pane.close();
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
    const steps = trail.flatMap((step) => [element('span', 'punctuation', '/'), step]);
    this.pane.show(element('div', 'trail', ...steps), content);
  }
}
