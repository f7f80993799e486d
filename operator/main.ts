import { createLog } from '../lib/service/log.ts';
import { shutdownSignal } from '../lib/service/shutdown.ts';
import { runOperator } from './operator.ts';

const log = createLog('operator');
try {
  await runOperator({ env: process.env, log, signal: shutdownSignal() });
  log.info('stopped');
  process.exit(0);
} catch (err) {
  log.fatal({ err }, 'cannot go on');
  process.exit(1);
}
