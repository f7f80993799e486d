import { join, resolve } from 'node:path';
import { lifeline, startLifeline } from '../support/cli.ts';
import { borrowedCache, test } from '../support/processes.ts';

/** PANS, the policy and the decision in code page 37, and then the instalment as a packed number. */
const answers = [
  'd7c1d5e2 d3f0f0f0f1f0f0f2f3f4 c1c3c3c5d7e3c5c4 000010417c',
  'd7c1d5e2 d4f0f0f0f7f0f0f9f8f1 c1c3c3c5d7e3c5c4 000016203c',
  'd7c1d5e2 d3f0f0f0f1f0f0f2f3f5 d9c5c6c5d9d9c5c4 000720000c',
];

test('one command takes policies to JSON and Avro, and their answers to a queue', async ({ machine, expect }) => {
  const cwd = machine.directory;
  const env = { TMPDIR: join(cwd, 'tmp'), LIFELINE_CACHE_DIR: borrowedCache(cwd) };
  const run = startLifeline([], { program: [resolve('examples/mainframe/run')], cwd, env });
  try {
    const { code, stdout, stderr } = await run.ended;
    expect(code, stderr).toBe(0);
    expect(stdout).toMatch(/policies-motor.*"holder":"JONAS MÜLLER".*"premium":648\.10/);
    expect(stdout).toMatch(/policies-life.*"policy":"L000100234","sum_assured":250000\.00/);
    expect(stdout).toMatch(/InvalidEvent.*ANNUAL_PREMIUM.* f0 \[00 00 4a 50 0c] 00 0c/);
    expect(stdout).toContain('{"POLICY_NUMBER":"L000100235","DECISION":"REFERRED","INSTALMENT":7200.00}');
    expect(stdout.match(/^\w+ {2}CCSID.*/gm)?.sort()).toEqual(
      answers.map((bytes) => `${bytes.replaceAll(' ', '')}  CCSID 37, encoding 785`).sort(),
    );
    await expect.poll(machine.leftovers).toEqual([]);
  } finally {
    await Promise.all([run.kill(), lifeline(['sandbox', 'down'], { env })]);
  }
});
