import { z } from 'zod';
import manifest from '../package.json' with { type: 'json' };
import { Misconfigured } from '../lib/faults.ts';
import { describeIssues } from '../lib/service/settings.ts';
import type { WorkloadSettings } from './children/deployment.ts';
import { sharedProxyVariables } from './children/proxy-variables.ts';

const seconds = (fallback: number): z.ZodType<number> => z.coerce.number().positive().max(86_400).default(fallback);

const names = z
  .string()
  .default('')
  .transform((list) => [...new Set(list.split(/[\s,]+/).filter(Boolean))]);

const image = (workload: string): z.ZodType<string> => z.string().default(`lifeline-${workload}:${manifest.version}`);

const variables = z.object({
  LIFELINE_NAMESPACES: names,
  LIFELINE_SIMULATOR_IMAGE: image('simulator'),
  LIFELINE_CONNECTOR_IMAGE: image('connector'),
  LIFELINE_PROCESSOR_IMAGE: image('processor'),
  LIFELINE_CURRENT_IMAGES: names,
  LIFELINE_IMAGE_PULL_POLICY: z.enum(['Always', 'IfNotPresent', 'Never']).default('IfNotPresent'),
  LIFELINE_IMAGE_PULL_SECRETS: names.transform((all) => (all.length > 0 ? all.map((name) => ({ name })) : undefined)),
  LIFELINE_ALLOW_OVERRIDES: z.stringbool().default(true),
  LIFELINE_PROGRESS_DEADLINE_SECONDS: z.coerce.number().int().positive().default(600),
  LIFELINE_POLL_SECONDS: seconds(5),
  LIFELINE_FIGURES_SECONDS: seconds(30),
  LIFELINE_RESYNC_SECONDS: seconds(60),
  LIFELINE_WATCH_IDLE_SECONDS: z.coerce.number().positive().max(120).default(90),
  LIFELINE_LEASE_NAMESPACE: z.string().optional(),
  LIFELINE_LEASE_NAME: z.string().default('lifeline'),
  LIFELINE_LEASE_SECONDS: z.coerce.number().int().min(5).max(120).default(35),
});

const settings = variables.transform((env) => ({
  /** An empty list means all namespaces. */
  namespaces: env.LIFELINE_NAMESPACES,
  workloads: {
    images: {
      simulator: env.LIFELINE_SIMULATOR_IMAGE,
      connector: env.LIFELINE_CONNECTOR_IMAGE,
      processor: env.LIFELINE_PROCESSOR_IMAGE,
    },
    currentImages: env.LIFELINE_CURRENT_IMAGES,
    imagePullPolicy: env.LIFELINE_IMAGE_PULL_POLICY,
    imagePullSecrets: env.LIFELINE_IMAGE_PULL_SECRETS,
    progressDeadlineSeconds: env.LIFELINE_PROGRESS_DEADLINE_SECONDS,
  },
  allowOverrides: env.LIFELINE_ALLOW_OVERRIDES,
  pollMs: env.LIFELINE_POLL_SECONDS * 1000,
  /** The shortest time between two status writes that change only counts or messages. */
  figuresMs: env.LIFELINE_FIGURES_SECONDS * 1000,
  resyncMs: env.LIFELINE_RESYNC_SECONDS * 1000,
  watchIdleMs: env.LIFELINE_WATCH_IDLE_SECONDS * 1000,
  lease: {
    namespace: env.LIFELINE_LEASE_NAMESPACE,
    name: env.LIFELINE_LEASE_NAME,
    seconds: env.LIFELINE_LEASE_SECONDS,
  },
}));
export type Settings = z.output<typeof settings> & { workloads: Pick<WorkloadSettings, 'proxyVariables'> };

export function readSettings(env: Record<string, string | undefined>): Settings {
  const { data, error } = settings.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
  if (error) throw new Misconfigured('InvalidSetting', describeIssues(error));
  return { ...data, workloads: { ...data.workloads, proxyVariables: sharedProxyVariables(env) } };
}
