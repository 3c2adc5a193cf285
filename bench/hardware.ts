import { arch, availableParallelism, cpus, release, totalmem, type } from 'node:os';

export interface Hardware {
  cpu: string;
  cores: number;
  memoryBytes: number;
  system: string;
}

export function describeHardware(): Hardware {
  return {
    cpu: cpus()[0]?.model ?? 'unknown',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    system: `${type()} ${release()} ${arch()}`,
  };
}
