// Finds the manifests that the paths given with -f stand for, and follows the kustomizations among them.
import { readdir, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { note } from '../terminal/output.ts';
import { cannotRead, isManifestFile, readSource, readSources, type Source } from './documents.ts';
import { isKustomizationFile, parseKustomization, type Generated } from './kustomization.ts';

export interface ManifestSources {
  sources: Source[];
  generated: Generated[];
  /** That of the first kustomization which has one. */
  namespace: string | undefined;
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
  namespace: string | undefined;
  readonly #followed = new Set<string>();

  async add(path: string, advice?: string): Promise<void> {
    const found = await stat(path).catch(cannotRead(path, advice));
    if (found.isDirectory()) await this.#addFolder(path);
    else if (isKustomizationFile(path)) await this.#follow(path);
    else this.#keep(await readSource(path));
  }

  /** Manifests that the kustomization does not list count too, such as a Secret that is kept out of Git. */
  async #addFolder(folder: string): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true }).catch(cannotRead(folder));
    const files = entries.flatMap((entry) => (entry.isDirectory() ? [] : join(folder, entry.name))).sort();
    const kustomization = files.find(isKustomizationFile);
    if (kustomization) await this.#follow(kustomization);
    const data = new Set(this.generated.flatMap(({ entries }) => [...entries.values()]));
    for (const file of files) {
      if (!isManifestFile(file) || isKustomizationFile(file) || data.has(resolve(file))) continue;
      const source = await readSource(file);
      if (looksLikeManifest(source)) this.#keep(source);
    }
  }

  async #follow(file: string): Promise<void> {
    const folder = dirname(file);
    const kustomization = parseKustomization(await readSource(file));
    if ('unsupported' in kustomization) {
      const uses = `${file} uses ${kustomization.unsupported.join(', ')}, which only Kustomize can apply`;
      const advice = `To apply it, run: kubectl kustomize ${folder} | lifeline ... -f -`;
      note(`warning: ignoring the kustomization, because ${uses}. ${advice}`);
      return;
    }
    this.namespace ??= kustomization.namespace;
    if (this.#followed.has(resolve(file))) return;
    this.#followed.add(resolve(file));
    this.generated.push(...kustomization.generated);
    for (const path of kustomization.resources) {
      await this.add(isAbsolute(path) ? path : join(folder, path), `Check the resources in ${file}.`);
    }
  }

  #keep(source: Source): void {
    this.sources.set(resolve(source.name), source);
  }
}

/** "-" means standard input. */
export async function findManifests(paths: readonly string[]): Promise<ManifestSources> {
  const finder = new Finder();
  for (const path of paths.filter((each) => each !== '-')) await finder.add(path);
  const piped = await readSources(paths.filter((each) => each === '-'));
  return { sources: [...finder.sources.values(), ...piped], generated: finder.generated, namespace: finder.namespace };
}
