import { nodeCommand } from '../command.js';
import { isStructural } from '../datasets/dataset.js';
import { queryCommand, withStore } from '../engines/xmltape/store.js';
import { formatNumber, formatRatio } from '../report/format.js';
import type { Findings } from '../report/report.js';
import { isFullSize, ratioAtMost, type Target } from '../report/target.js';
import { geometricMean, median } from '../statistics.js';
import type { Workbench } from '../workbench.js';
import type { ColdTiming } from './cold-timer.js';
import { msOf, timeInTurn } from './shared/cold-commands.js';
import { type DatasetExperiment, versionsOf } from './shared/experiment.js';
import { GOALS, isReferenceDocument } from './shared/goals.js';

const ROUNDS = 15;
const PEER_ROUNDS = 3;

function rowOf(name: string, timing: ColdTiming, base: ColdTiming): string[] {
  if (typeof timing === 'string') return [name, '-', timing, '-'];
  return [name, timing.output || '-', formatNumber(timing.ms), formatRatio(timing.ms / msOf(base))];
}

/** `ratios` has each query's time over that of `node -e 0`. */
function targetsOf(ratios: readonly number[], workbench: Workbench): Target[] {
  const { family, queries, omittedQueries = [] } = workbench.dataset;
  const target = (over: string, ratio: number, most: number, isJudged: boolean): Target =>
    ratioAtMost(
      `query --count against node -e 0, ${over}`,
      ratio,
      most,
      isJudged && omittedQueries.length === 0,
    );
  if (family === 'osm') {
    return [
      target('slowest query', Math.max(...ratios), GOALS.osmCommandOverBareNode, isFullSize(workbench.bytes)),
    ];
  }
  const structural = ratios.filter((_, index) => isStructural(queries[index]));
  const isJudged = isReferenceDocument(workbench);
  const most = GOALS.commandOverBareNode;
  return [
    ...(structural.length > 0
      ? [target('slowest structural query', Math.max(...structural), most, isJudged)]
      : []),
    target('geometric mean of all queries', geometricMean(ratios), most, isJudged),
  ];
}

export const cold: DatasetExperiment = {
  name: 'cold',
  title: 'The whole command, from a new process',
  async run(workbench: Workbench): Promise<Findings> {
    const { queries } = workbench.dataset;
    const built = await workbench.store();
    const peers = await workbench.peers();
    workbench.stopPeers();
    console.error('Timing whole commands');
    const commands = queries.map(({ xpath }) => queryCommand(built, xpath, '--count'));
    const [bare, ...ours] = await timeInTurn(
      [nodeCommand('-e', '0'), ...commands],
      ROUNDS,
      workbench.settings,
    );
    const [first] = queries;
    const peerCommands = peers.map(({ runner }) => runner.countCommand(first.xpath));
    const theirs = await timeInTurn(peerCommands, PEER_ROUNDS, workbench.settings);

    const counts = withStore(built, (store) =>
      queries.map(({ id, xpath }) =>
        String(workbench.document.answers.get(id)?.count ?? store.query(xpath).count()),
      ),
    );
    const failures = ours.flatMap((timing, index) =>
      typeof timing !== 'string' && timing.output === counts[index]
        ? []
        : `${queries[index].id}: the command did not print ${counts[index]}.`,
    );
    const ratios = ours.map((timing) => msOf(timing) / msOf(bare));
    return {
      tables: [
        [
          ['xmltape query --count', 'matches', 'ms', 'against node -e 0'],
          rowOf('node -e 0', bare, bare),
          ...ours.map((timing, index) => rowOf(queries[index].id, timing, bare)),
          ['geometric mean', '', '', formatRatio(geometricMean(ratios))],
          ['median', '', '', formatRatio(median(ratios))],
        ],
        [
          [first.id, 'matches', 'ms', 'against xmltape'],
          rowOf('xmltape', ours[0], ours[0]),
          ...theirs.map((timing, index) => rowOf(peers[index].name, timing, ours[0])),
        ],
      ],
      targets: targetsOf(ratios, workbench),
      data: {
        bare,
        xmltape: Object.fromEntries(queries.map(({ id }, index) => [id, ours[index]])),
        peers: Object.fromEntries(peers.map(({ name }, index) => [name, theirs[index]])),
      },
      failures,
      versions: versionsOf(peers),
    };
  },
};
