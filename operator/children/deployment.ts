import type {
  V1Container,
  V1Deployment,
  V1EnvVar,
  V1PodTemplateSpec,
  V1ResourceRequirements,
} from '@kubernetes/client-node';
import type { Resource } from '../../crds/resource.ts';
import type { Secrets } from '../../crds/secret.ts';
import { defaultPort } from '../../lib/service/workload-contract.ts';
import { kindOf } from '../kinds/catalog.ts';
import { inFirstRelease } from '../kinds/first-release.ts';
import type { Workload } from '../kinds/kind.ts';
import { environment, olderImageVariables, resourceVariable } from './environment.ts';
import { filesMount, filesVolume, fileVariables } from './files.ts';
import type { PodIdentities } from './identities.ts';
import { childLabels, childMetadata, childSelector } from './metadata.ts';
import { revisionAnnotation, secretsAnnotation, shortHash } from './names.ts';
import { inheritedProxyVariables } from './proxy-variables.ts';
import { resourceFile, type ResourceFile } from './resource-file.ts';
import { apiPortName } from './service.ts';

export interface WorkloadSettings {
  images: Record<Workload, string>;
  /** The images that are known to be of the operator's own release. Any other may be too old to read files. */
  currentImages?: string[];
  imagePullPolicy?: string;
  imagePullSecrets?: { name: string }[];
  progressDeadlineSeconds?: number;
  proxyVariables?: V1Container['env'];
}

export interface DeploymentOptions {
  replicas: number;
  /** The Secret values that the pods use. When their hash changes, the pods restart. */
  secrets?: { get: Secrets; hash: string | undefined };
  /** The default is the resource's as it stands, which is right unless it refers to ConfigMaps. */
  file?: ResourceFile;
  /** The file's ConfigMap could not be written, so a variable has to hold its content. */
  withoutConfigMap?: boolean;
  identities?: PodIdentities;
}

function defaultResources(resource: Resource): V1ResourceRequirements {
  const children = kindOf(resource).childProcesses?.(resource) ?? 0;
  return {
    requests: { cpu: '50m', memory: `${160 + 64 * children}Mi` },
    limits: { memory: `${512 + 128 * children}Mi` },
  };
}

const imageOf = (resource: Resource, { images }: WorkloadSettings): string =>
  resource.spec.pod?.image ?? images[kindOf(resource).workload];

const mayBeOlder = (resource: Resource, settings: WorkloadSettings): boolean =>
  inFirstRelease(resource.kind) && !settings.currentImages?.includes(imageOf(resource, settings));

function container(resource: Resource, settings: WorkloadSettings, env: V1EnvVar[]): V1Container {
  const { workload } = kindOf(resource);
  const { pod } = resource.spec;
  const apiPort = kindOf(resource).apiPort?.(resource);
  const probe = (path: string): object => ({ httpGet: { path, port: defaultPort }, timeoutSeconds: 5 });
  return {
    name: workload,
    image: imageOf(resource, settings),
    imagePullPolicy: settings.imagePullPolicy,
    env: [...inheritedProxyVariables(resource, settings.proxyVariables), ...env],
    ports: [
      { name: 'http', containerPort: defaultPort, protocol: 'TCP' },
      ...(apiPort === undefined ? [] : [{ name: apiPortName, containerPort: apiPort, protocol: 'TCP' }]),
    ],
    // The client library's type does not allow quantities that are numbers, although Kubernetes does.
    resources: (pod?.resources ?? defaultResources(resource)) as V1ResourceRequirements,
    livenessProbe: { ...probe('/healthz'), periodSeconds: 10, failureThreshold: 6 },
    readinessProbe: { ...probe('/readyz'), periodSeconds: 2, failureThreshold: 3 },
    securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: ['ALL'] } },
    volumeMounts: [{ name: 'tmp', mountPath: '/tmp' }, filesMount],
  };
}

function podTemplate(resource: Resource, settings: WorkloadSettings, options: DeploymentOptions): V1PodTemplateSpec {
  const { secrets, identities, withoutConfigMap, file = resourceFile(resource) } = options;
  const mounted = withoutConfigMap ? undefined : file;
  const inputs = [
    ...fileVariables(resource, mounted),
    ...(mounted ? [] : [resourceVariable(file) ?? []].flat()),
    ...(mayBeOlder(resource, settings) ? olderImageVariables(resource, file, secrets?.get) : []),
  ];
  const { pod = {} } = resource.spec;
  const metadata = {
    labels: { ...pod.labels, ...childLabels(resource) },
    annotations: { ...pod.annotations, ...(secrets?.hash && { [secretsAnnotation]: secrets.hash }) },
  };
  const spec = {
    containers: [container(resource, settings, environment(resource, inputs, identities))],
    volumes: [{ name: 'tmp', emptyDir: { sizeLimit: '64Mi' } }, filesVolume(resource, mounted)],
    automountServiceAccountToken: false,
    // With service links, a Service named "lifeline" would set LIFELINE_* variables in the pod.
    enableServiceLinks: false,
    terminationGracePeriodSeconds: 30,
    securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
    imagePullSecrets: pod.imagePullSecrets ?? settings.imagePullSecrets,
    serviceAccountName: pod.serviceAccountName,
    priorityClassName: pod.priorityClassName,
    nodeSelector: pod.nodeSelector,
    affinity: pod.affinity,
    tolerations: pod.tolerations,
    topologySpreadConstraints: pod.topologySpreadConstraints,
  } as V1PodTemplateSpec['spec'];
  const revision = shortHash(JSON.stringify([metadata, spec]), 16);
  return { metadata: { ...metadata, annotations: { ...metadata.annotations, [revisionAnnotation]: revision } }, spec };
}

/** Builds the resource's Deployment for server-side apply. */
export function deployment(resource: Resource, settings: WorkloadSettings, options: DeploymentOptions): V1Deployment {
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: childMetadata(resource),
    spec: {
      replicas: options.replicas,
      selector: { matchLabels: childSelector(resource) },
      strategy: { type: kindOf(resource).podsMayOverlap ? 'RollingUpdate' : 'Recreate' },
      revisionHistoryLimit: 2,
      progressDeadlineSeconds: settings.progressDeadlineSeconds,
      template: podTemplate(resource, settings, options),
    },
  };
}
