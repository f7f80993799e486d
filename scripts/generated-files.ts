import { format, resolveConfig } from 'prettier';
import { stringify } from 'yaml';
import { group } from '../crds/api-version.ts';
import { customResourceDefinition, definitions, type Definition } from '../crds/definitions.ts';
import { fieldReference } from './field-reference.ts';
import { publishedSchemas } from './published-schemas.ts';

async function formatted(path: string, text: string): Promise<[string, string]> {
  return [path, await format(text, { ...(await resolveConfig(path)), filepath: path })];
}

const fileName = ({ plural }: Definition): string => `${plural}.${group}.yaml`;

const banner = '# Written by `npm run generate` from the schemas in crds/.\n';

function kustomization(): Promise<[string, string]> {
  const resources = Object.values(definitions).map(fileName);
  const yaml = stringify({ apiVersion: 'kustomize.config.k8s.io/v1beta1', kind: 'Kustomization', resources });
  return formatted('charts/lifeline/definitions/kustomization.yaml', banner + yaml);
}

/** The expected content of each generated file, keyed by its path from the repository's root. */
export async function generatedFiles(): Promise<Map<string, string>> {
  const manifests = Object.values(definitions).flatMap((definition) => {
    // Kubernetes reads YAML 1.1, where words such as `no` and `on` are booleans unless they are quoted.
    const yaml = stringify(customResourceDefinition(definition), { version: '1.1', aliasDuplicateObjects: false });
    const text = banner + yaml;
    const name = fileName(definition);
    return [formatted(`crds/${name}`, text), formatted(`charts/lifeline/definitions/${name}`, text)];
  });
  const published = publishedSchemas().map(([path, text]) => formatted(path, text));
  return new Map(
    await Promise.all([...manifests, kustomization(), ...published, formatted('docs/reference.md', fieldReference())]),
  );
}
