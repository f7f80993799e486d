// Finds the manifests that the paths given with -f stand for, and follows the kustomizations among them.
import { readdir, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { note } from '../terminal/output.ts';
import { cannotRead, isManifestFile, readSource, readSources, type Source } from './documents.ts';
import { isKustomizationFile, parseKustomization, type Generated } from './kustomization.ts';

export interface ManifestSources {
  sources: Source[];
  generated: Generated[];
}

export const isTestFile = (path: string): boolean => /\.test\.ya?ml$/i.test(path);

/** Tells a manifest from a sample, a schema or a test file beside it, without parsing, since a sample may be broken. */
function looksLikeManifest({ name, bytes }: Source): boolean {
  // Without its zero bytes, the ASCII in UTF-16 reads like UTF-8.
  const text = bytes.toString('latin1').replaceAll('\0', '');
  if (isTestFile(name) && /^\W{0,4}cases"?:/m.test(text)) return false;
  if (/\.json$/i.test(name)) return /"apiVersion"\s*:\s*"/.test(text);
  return /apiVersion|^kind:/m.test(text);
}

class Finder {
  readonly sources = new Map<string, Source>();
  readonly generated: Generated[] = [];
  readonly #followed = new Set<string>();

  /** `namespace` is that of the outermost kustomization which has one. */
  async add(path: string, namespace: string | undefined, advice?: string): Promise<void> {
    const found = await stat(path).catch(cannotRead(path, advice));
    if (found.isDirectory()) await this.#addFolder(path, namespace);
    else if (isKustomizationFile(path)) await this.#follow(path, namespace);
    else this.#keep(await readSource(path), namespace);
  }

  /** Manifests that the kustomization does not list count too, such as a Secret that is kept out of Git. */
  async #addFolder(folder: string, outer: string | undefined): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true }).catch(cannotRead(folder));
    const files = entries.flatMap((entry) => (entry.isDirectory() ? [] : join(folder, entry.name))).sort();
    const kustomization = files.find(isKustomizationFile);
    const namespace = kustomization ? await this.#follow(kustomization, outer) : outer;
    const data = new Set(this.generated.flatMap(({ entries }) => [...entries.values()]));
    for (const file of files) {
      if (!isManifestFile(file) || isKustomizationFile(file) || data.has(resolve(file))) continue;
      const source = await readSource(file);
      if (looksLikeManifest(source)) this.#keep(source, namespace);
    }
  }

  /** Returns the namespace that holds in the kustomization's folder. */
  async #follow(file: string, outer: string | undefined): Promise<string | undefined> {
    const folder = dirname(file);
    const kustomization = parseKustomization(await readSource(file));
    if ('unsupported' in kustomization) {
      const uses = `${file} uses ${kustomization.unsupported.join(', ')}, which only Kustomize can apply`;
      const advice = `To apply it, run: kubectl kustomize ${folder} | lifeline ... -f -`;
      note(`warning: ignoring the kustomization, because ${uses}. ${advice}`);
      return outer;
    }
    const namespace = outer ?? kustomization.namespace;
    if (this.#followed.has(resolve(file))) return namespace;
    this.#followed.add(resolve(file));
    for (const each of kustomization.generated)
      this.generated.push({ ...each, namespace: namespace ?? each.namespace });
    for (const path of kustomization.resources) {
      await this.add(isAbsolute(path) ? path : join(folder, path), namespace, `Check the resources in ${file}.`);
    }
    return namespace;
  }

  #keep(source: Source, namespace: string | undefined): void {
    const known = this.sources.get(resolve(source.name));
    this.sources.set(resolve(source.name), { ...source, namespace: known?.namespace ?? namespace });
  }
}

/** "-" means standard input. */
export async function findManifests(paths: readonly string[]): Promise<ManifestSources> {
  const finder = new Finder();
  for (const path of paths.filter((each) => each !== '-')) await finder.add(path, undefined);
  const piped = await readSources(paths.filter((each) => each === '-'));
  return { sources: [...finder.sources.values(), ...piped], generated: finder.generated };
}
