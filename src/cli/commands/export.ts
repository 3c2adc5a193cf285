import type { ExportFormat } from '../../index.js';
import type { Arguments } from '../arguments.js';
import { queryOptions, withStore } from '../open.js';
import { ExitStatus, type Output, printHint } from '../output.js';

/** `name=xpath`, or an XPath alone, which then names its own column. */
function parseField(field: string): [name: string, xpath: string] {
  const [, name, xpath] = /^([^=[(!<>@$'"]+)=(.*)$/s.exec(field) ?? [field, field.replace(/^@/, ''), field];
  return [name, xpath];
}

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const xpath = args.operands[1];
  const options = queryOptions(args);
  const fields = args.strings('field').map(parseField);
  const format = args.string('format') as ExportFormat | undefined;
  return withStore(args, (store) => {
    const table = store.export(xpath, {
      ...options,
      fields,
      format,
      separator: args.string('separator'),
      raw: args.has('raw'),
    });
    for (const piece of table) output.text(piece);
    output.flush();
    // A misspelled field gives an empty column, which is easy to miss in a long table.
    for (const query of table.rows === 0 ? [xpath] : fields.map(([, field]) => field)) {
      printHint(store.hint(query, options));
    }
    return table.rows > 0 ? ExitStatus.success : ExitStatus.noMatch;
  });
}
