import { formatCount } from '../../../support/format.js';
import type { ExplainAnswer } from '../../api.js';
import { element, note } from '../shared/dom.js';

const HEADINGS = ['Step', 'Access', 'Estimated rows', 'Actual rows', 'Logical reads', 'Physical reads'];

function row(step: string, access: string, figures: readonly (number | undefined)[]): HTMLElement {
  return element(
    'tr',
    '',
    element('td', 'step', step),
    element('td', '', element('span', 'badge', access)),
    ...figures.map((figure) => element('td', '', figure === undefined ? '' : formatCount(figure))),
  );
}

export function planView(plan: ExplainAnswer): HTMLElement[] {
  const steps = plan.steps.map(({ step, access, estimatedRows, actualRows, logicalReads, physicalReads }) =>
    row(step, access, [estimatedRows, actualRows, logicalReads, physicalReads]),
  );
  const whole = row('Whole query', plan.strategy, [
    undefined,
    plan.rows,
    plan.logicalReads,
    plan.physicalReads,
  ]);
  const table = element(
    'table',
    '',
    element('thead', '', element('tr', '', ...HEADINGS.map((heading) => element('th', '', heading)))),
    element('tbody', '', ...steps),
    element('tfoot', '', whole),
  );
  return [
    element('div', 'card plan', table),
    ...plan.steps.flatMap((step) => step.statistics ?? []).map((line) => note(line)),
    note(
      'Logical reads are pages asked of the buffer, which starts empty. Physical reads are those that it read from disk.',
    ),
  ];
}
