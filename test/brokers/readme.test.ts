import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { lifeline, startLifeline } from '../support/cli.ts';
import { borrowedCache, test } from '../support/processes.ts';

const [section] = /^## Route your own events\n[^]*?(?=^## )/m.exec(readFileSync('README.md', 'utf8'));
const linesOf = (language: string) =>
  [...section.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)\n\`\`\``, 'g'))].flatMap(([, block]) =>
    block.split('\n'),
  );

/** "…" stands for any text. */
const patternOf = (shown: string) => new RegExp(shown.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('…', '.*'));

test("the README's five commands take three samples from a queue to routed topics", async ({ machine, expect }) => {
  const cwd = machine.directory;
  for (const name of ['lifeline', 'examples']) symlinkSync(resolve(name), join(cwd, name));
  const env = { TMPDIR: join(cwd, 'tmp'), LIFELINE_CACHE_DIR: borrowedCache(cwd) };
  const started = [];
  function type(command: string) {
    started.push(startLifeline([`exec ${command}`], { program: ['sh', '-c'], cwd, env }));
    return started.at(-1);
  }
  const commands = linesOf('sh');
  expect(commands).toHaveLength(5);
  try {
    const init = await type(commands[0]).ended;
    for (const next of commands.slice(1)) expect(init.stdout, init.stderr).toContain(next.replace(/ +#.*/, '\n'));
    expect(await type(commands[1]).ended).toMatchObject({ code: 0, stdout: expect.stringContaining('3 cases passed') });
    const run = type(commands[2]);
    await run.printed(/mqkafkabridge\/claims +True +Running/);
    await run.printed(/eventpipeline\/claims +True +Running/);
    expect(await type(commands[3]).ended).toMatchObject({ code: 0 });
    const tail = type(commands[4]);
    expect(linesOf('text')).toHaveLength(3);
    for (const shown of linesOf('text'))
      await expect.poll(() => tail.stdout() + tail.stderr()).toMatch(patternOf(shown));
    await tail.interrupt();
    expect(await run.interrupt()).toMatchObject({ code: 0 });
    await expect.poll(machine.leftovers).toEqual([]);
  } finally {
    await Promise.all([...started.map(({ kill }) => kill()), lifeline(['sandbox', 'down'], { env })]);
  }
});
