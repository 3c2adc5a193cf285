/** Preloaded into the command, to send it FAULT_SIGNAL just before its nth call that changes a file. */
import { interceptFileCalls } from './file-calls.mjs';

const { FAULT_FOLDER, FAULT_CALL, FAULT_SIGNAL } = process.env;
let calls = 0;

interceptFileCalls(FAULT_FOLDER, ({ kind }, proceed) => {
  const changes = kind === 'write' || kind === 'rename' || kind === 'unlink';
  if (changes && calls++ === Number(FAULT_CALL)) process.kill(process.pid, FAULT_SIGNAL);
  return proceed();
});
