import type { TestContext } from 'vitest';
import { test as base } from '../flow.ts';
import { lacking, systemProgram } from '../system-package.ts';
import { startQueueManager, type QueueManager } from './queue-manager.ts';

/** A stand-in queue manager for the length of one test. This process's own drivers will load the stand-in library. */
export async function standIn(context: TestContext) {
  if (`${process.platform}-${process.arch}` !== 'linux-x64') lacking(context, 'Linux on x64');
  systemProgram(context, 'cc');
  const queueManager = await startQueueManager();
  Object.assign(process.env, queueManager.env);
  context.onTestFinished(queueManager.stop);
  return queueManager;
}

/** The flow's fixtures, and `qm`: a stand-in queue manager with the queue RAWTX. */
export const test = base.extend<{ qm: QueueManager }>({
  async qm({ task }, use) {
    const queueManager = await standIn(task.context);
    queueManager.define('RAWTX');
    await use(queueManager);
  },
});
