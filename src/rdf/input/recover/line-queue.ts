/** Cuts text into lines, and holds them until they are released. Each line keeps its line end. */
export class LineQueue {
  /** The numbers of the first line that is held, and of the line after the last. */
  first = 1;
  end = 1;
  /** The number of the file's last line, if it had no line end. */
  unterminated: number | undefined = undefined;
  /** The size of the lines that are held and of the incomplete one. */
  characters = 0;
  private lines: string[] = [];
  /** The number of `lines[0]`. Released lines leave the array only when more text comes. */
  private origin = 1;
  private incomplete = '';
  /** A carriage return at the end of the text waits for the line feed that may follow. */
  private waitingReturn = '';

  push(piece: string): void {
    if (this.first > this.origin) this.lines = this.lines.slice(this.first - this.origin);
    this.origin = this.first;
    this.characters += piece.length;
    let text = this.waitingReturn + piece;
    this.waitingReturn = text.endsWith('\r') ? '\r' : '';
    if (this.waitingReturn) text = text.slice(0, -1);
    let from = 0;
    for (const lineEnd = /\r\n?|\n/g; lineEnd.test(text); from = lineEnd.lastIndex)
      this.complete(text.slice(from, lineEnd.lastIndex));
    this.incomplete += text.slice(from);
  }

  /** Completes the last line. */
  close(): void {
    if (this.waitingReturn === '') this.unterminated = this.end;
    this.complete('\n');
  }

  at(number: number): string {
    return this.lines[number - this.origin];
  }

  replace(number: number, line: string): void {
    this.characters += line.length - this.at(number).length;
    this.lines[number - this.origin] = line;
  }

  /** Releases the lines before a number. */
  releaseTo(number: number): void {
    while (this.first < number) this.characters -= this.at(this.first++).length;
  }

  private complete(ending: string): void {
    this.lines.push(this.incomplete + ending);
    this.incomplete = '';
    this.end++;
  }
}
