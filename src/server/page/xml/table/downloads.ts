import { choiceParameters, fileStem, type TableChoice } from '../../../table-choice.js';
import { Channel, routeUrl } from '../../shared/client.js';
import { byId } from '../../shared/dom.js';

const LINK_OF_FORMAT = { csv: 'download', parquet: 'download-parquet' };
const POLL_MS = 400;
/** The page stops asking about a download that has not reached the server after this many tries. */
const MOST_UNKNOWN = 75;
const REASON_OF_CODE: Readonly<Record<string, string>> = {
  ABORTED: 'it was stopped before its end',
  TIMEOUT:
    "it ran past the server's time limit\nRun the table's command, which has none, or serve with a larger --timeout.",
};

/** The links that download a table. The browser streams the file, and the page reports how that ended. */
export class Downloads {
  private readonly status: HTMLElement = byId('download-status');
  private parameters: [string, string][] = [];
  private name = '';

  constructor() {
    for (const [format, id] of Object.entries(LINK_OF_FORMAT)) {
      byId(id).addEventListener('click', () => {
        const ticket = crypto.getRandomValues(new Uint32Array(2)).join('-');
        byId<HTMLAnchorElement>(id).href = this.url(format, ['ticket', ticket]);
        this.follow(ticket, `${this.name}.${format}`);
      });
    }
  }

  offer(xpath: string, choice: TableChoice): void {
    this.name = fileStem(xpath);
    this.parameters = [['xpath', xpath], ...choiceParameters(choice), ['name', this.name]];
    for (const [format, id] of Object.entries(LINK_OF_FORMAT))
      byId<HTMLAnchorElement>(id).href = this.url(format);
    byId('downloads').hidden = false;
  }

  /** Hides the links, and the report of a download that has ended. */
  withdraw(): void {
    byId('downloads').hidden = true;
    if (this.status.className !== 'running') this.report('', '');
  }

  private url(format: string, ...more: [string, string][]): string {
    return routeUrl('export', [...this.parameters, ['format', format], ...more]);
  }

  private report(state: string, text: string): void {
    this.status.className = state;
    this.status.textContent = text;
  }

  private async follow(ticket: string, file: string): Promise<void> {
    const fail = (reason: string): void => this.report('failed', `The download of ${file} failed: ${reason}`);
    const channel = new Channel();
    this.report('running', `Downloading ${file}…`);
    try {
      for (let unknown = 0; unknown < MOST_UNKNOWN; ) {
        await new Promise((resume) => setTimeout(resume, POLL_MS));
        const outcome = await channel.ask('download', { ticket });
        if (outcome?.state === 'failed') return fail(REASON_OF_CODE[outcome.code] ?? outcome.message);
        // The success of one download must not hide the failure of another.
        if (outcome?.state === 'done')
          return this.status.className === 'failed' ? undefined : this.report('done', `Downloaded ${file}.`);
        if (outcome?.state === 'unknown') unknown++;
      }
      this.report('failed', `The browser has not started the download of ${file}.`);
    } catch (error) {
      fail((error as Error).message);
    }
  }
}
