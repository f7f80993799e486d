// Starts one Kafka and one Artemis for the whole run, unless the variables of `lifeline sandbox env` name some.
// The workers inherit the variables, and so does the setup of the next project.
import { sandboxEnv, startSandbox } from '../../sandbox/sandbox.ts';

export default async function setup() {
  if (process.env.LIFELINE_KAFKA && process.env.LIFELINE_AMQP_URL) return;
  const sandbox = await startSandbox({ progress: console.log });
  Object.assign(process.env, sandboxEnv(sandbox));
  return () => sandbox.stop();
}
