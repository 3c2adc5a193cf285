/** A Slurm cluster of two nodes on this machine. It runs only inside the namespaces that run.sh makes. */

import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';

export const NODES = ['node1', 'node2'];

export function eventually<Result>(check: () => Result) {
  return vi.waitFor(check, { timeout: 200_000, interval: 500 });
}

function configuration(folder: string) {
  const nodes = NODES.map(
    (node, index) =>
      `NodeName=${node} NodeHostname=${node} NodeAddr=127.0.0.1 Port=${6820 + index} CPUs=2 RealMemory=2048`,
  );
  return `ClusterName=xmltape
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket,cred_expire=10
StateSaveLocation=${folder}/state
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/%n.pid
SlurmdSpoolDir=${folder}/%n
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
KillWait=1
MinJobAge=3600
${nodes.join('\n')}
PartitionName=all Nodes=ALL Default=YES State=UP
`;
}

export class Cluster {
  private readonly env: NodeJS.ProcessEnv;

  /** Commands and jobs run in `folder`, and find programs in its `bin` first. */
  constructor(private readonly folder: string) {
    const path = `${join(folder, 'bin')}:${process.env.PATH}`;
    this.env = { PATH: path, SLURM_CONF: join(folder, 'slurm.conf') };
  }

  async start() {
    const { folder } = this;
    // munged refuses a socket that other users cannot reach.
    chmodSync(folder, 0o755);
    for (const name of ['state', ...NODES]) mkdirSync(join(folder, name));
    writeFileSync(join(folder, 'slurm.conf'), configuration(folder));
    writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
    const files = ['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    this.daemon('munged', 'munged', '--foreground', `--socket=${folder}/munge.socket`, ...files);
    await eventually(() => this.run('munge', '--no-input', `--socket=${folder}/munge.socket`));
    this.daemon('slurmctld', 'slurmctld', '-D');
    // Each node has its own host name, so a writer's lock looks remote from the other node.
    for (const node of NODES)
      this.daemon(node, 'unshare', '--uts', 'sh', '-c', `hostname ${node} && exec slurmd -D -N ${node}`);
    await eventually(() => expect(this.run('sinfo', '-h', '-N', '-o', '%T')).toBe('idle\nidle'));
  }

  run(program: string, ...args: string[]) {
    return execFileSync(program, args, { cwd: this.folder, env: this.env, stdio: 'pipe' }).toString().trim();
  }

  stateOf(job: string) {
    return this.run('squeue', '-h', '--states=all', '-j', job, '-o', '%T');
  }

  /** Kills a job that is running on `node`, and has Slurm run it again on the other node. */
  async requeueAwayFrom(node: string, job: string) {
    this.run('scontrol', 'requeuehold', job);
    await eventually(() => expect(this.stateOf(job)).toBe('PENDING'));
    this.run('scontrol', 'update', `JobId=${job}`, `ExcNodeList=${node}`);
    this.run('scontrol', 'release', job);
  }

  private daemon(name: string, program: string, ...args: string[]) {
    const log = openSync(join(this.folder, `${name}.log`), 'w');
    spawn(program, args, { env: this.env, stdio: ['ignore', log, log] }).unref();
  }
}
