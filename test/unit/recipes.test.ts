import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { lifelineInProcess } from '../support/cli-in-process.ts';
import { folderOf, yamlOf } from '../support/cli.ts';
import { eventPipeline } from '../support/manifests.ts';

const recipes = readFileSync('docs/recipes.md', 'utf8')
  .split(/^## /m)
  .slice(1)
  .map((section) => [section.split('\n')[0], ...[...section.matchAll(/```yaml\n([^`]*)```/g)].map(([, yaml]) => yaml)]);

test.each(recipes)('the recipe "%s" does what its cases show', async (_title, spec, cases) => {
  const folder = folderOf({ 'pipeline.yaml': yamlOf(eventPipeline(parse(spec))), 'recipe.test.yaml': cases });
  const { code, stdout, stderr } = await lifelineInProcess('test', folder);
  expect(code, stdout + stderr).toBe(0);
});

test("the examples' cases pass", async () => {
  const { code, stdout, stderr } = await lifelineInProcess('test', 'examples');
  expect(code, stdout + stderr).toBe(0);
});
