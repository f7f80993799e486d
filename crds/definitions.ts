// Builds the CustomResourceDefinitions from the zod schemas. `npm run generate` writes them to YAML.
import type { z } from 'zod';
import { clientPipeline } from './client-pipeline.ts';
import { eventPipeline } from './event-pipeline.ts';
import { group, version } from './api-version.ts';
import { mqKafkaBridge } from './mq-kafka-bridge.ts';
import type { KindName } from './resource.ts';
import { simulatorRun } from './simulator-run.ts';
import { structuralSchema, type Schema } from './structural-schema.ts';

interface Column {
  name: string;
  type: 'string' | 'integer' | 'date';
  jsonPath: string;
  /** kubectl shows a column with priority 1 only with `-o wide`. */
  priority?: 1;
}

export interface Definition {
  kind: KindName;
  plural: string;
  shortNames: string[];
  schema: z.ZodObject<{ spec: z.ZodType; status: z.ZodType }>;
  columns: Column[];
  scalable?: true;
}

const count = (name: string, field: string): Column => ({ name, type: 'integer', jsonPath: `.status.${field}` });

const ready = (name: string, field: string): Column => ({
  name,
  type: 'string',
  jsonPath: `.status.conditions[?(@.type=="Ready")].${field}`,
});

const backlog = [count('Lag', 'lag'), count('DLQ', 'deadLettersPending')];

/** The kinds are listed in the order in which events flow through them. */
export const definitions: Record<KindName, Definition> = {
  SimulatorRun: {
    kind: 'SimulatorRun',
    plural: 'simulatorruns',
    shortNames: ['simrun'],
    schema: simulatorRun,
    columns: [count('Sent', 'sent'), count('Invalid', 'sentInvalid')],
  },
  MqKafkaBridge: {
    kind: 'MqKafkaBridge',
    plural: 'mqkafkabridges',
    shortNames: ['mqbridge'],
    schema: mqKafkaBridge,
    columns: [count('Forwarded', 'forwarded'), ...backlog],
    scalable: true,
  },
  ClientPipeline: {
    kind: 'ClientPipeline',
    plural: 'clientpipelines',
    shortNames: ['cpipe'],
    schema: clientPipeline,
    columns: [count('Processed', 'processed'), ...backlog],
    scalable: true,
  },
  EventPipeline: {
    kind: 'EventPipeline',
    plural: 'eventpipelines',
    shortNames: ['epipe'],
    schema: eventPipeline,
    columns: [count('Processed', 'processed'), ...backlog],
    scalable: true,
  },
};

const scale = {
  specReplicasPath: '.spec.replicas',
  statusReplicasPath: '.status.replicas',
  labelSelectorPath: '.status.selector',
};

/** Deleting a CRD deletes all its resources, so these tell Helm, Argo CD and Flux to keep it on uninstall. */
const keepAnnotations = {
  'helm.sh/resource-policy': 'keep',
  'argocd.argoproj.io/sync-options': 'Prune=false,Delete=false',
  'kustomize.toolkit.fluxcd.io/prune': 'disabled',
};

export function openApiSchema({ schema }: Definition): Schema {
  return {
    description: schema.description,
    type: 'object',
    required: ['spec'],
    properties: {
      apiVersion: { type: 'string' },
      kind: { type: 'string' },
      metadata: { type: 'object' },
      spec: structuralSchema(schema.shape.spec),
      // Without this default, kstatus reports a resource as healthy before the operator has seen it.
      status: { ...structuralSchema(schema.shape.status), default: { observedGeneration: -1 } },
    },
  };
}

export function customResourceDefinition(definition: Definition): object {
  const { kind, plural, shortNames, columns, scalable } = definition;
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: `${plural}.${group}`, annotations: keepAnnotations },
    spec: {
      group,
      scope: 'Namespaced',
      names: { kind, plural, singular: kind.toLowerCase(), shortNames, categories: ['lifeline'] },
      versions: [
        {
          name: version,
          served: true,
          storage: true,
          subresources: { status: {}, ...(scalable && { scale }) },
          additionalPrinterColumns: [
            ready('Ready', 'status'),
            ready('Reason', 'reason'),
            ...columns,
            { name: 'Age', type: 'date', jsonPath: '.metadata.creationTimestamp' },
            { ...ready('Message', 'message'), priority: 1 },
          ],
          schema: { openAPIV3Schema: openApiSchema(definition) },
        },
      ],
    },
  };
}
