import { join, resolve } from 'node:path';
import { lifeline, startLifeline } from '../support/cli.ts';
import { borrowedCache, test } from '../support/processes.ts';

const report =
  '<?xml version="1.0" encoding="UTF-8"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.002.001.03">' +
  '<CstmrPmtStsRpt><GrpHdr><MsgId>PAY-1001</MsgId><CreDtTm>2026-03-02T09:30:00Z</CreDtTm></GrpHdr>' +
  '<OrgnlGrpInfAndSts><OrgnlMsgId>PAY-1001</OrgnlMsgId><OrgnlMsgNmId>pain.001.001.03</OrgnlMsgNmId>' +
  '<OrgnlCtrlSum>12840.30</OrgnlCtrlSum><GrpSts>ACTC</GrpSts></OrgnlGrpInfAndSts></CstmrPmtStsRpt></Document>';

test('one command splits a payment order into transfers, and returns a report to a queue', async ({
  machine,
  expect,
}) => {
  const cwd = machine.directory;
  const env = { TMPDIR: join(cwd, 'tmp'), LIFELINE_CACHE_DIR: borrowedCache(cwd) };
  const run = startLifeline([], { program: [resolve('examples/payments/run')], cwd, env });
  try {
    const { code, stdout, stderr } = await run.ended;
    expect(code, stderr).toBe(0);
    expect(stdout.match(/(?<=payments-transfers.*"amount":)[\d.]+/g)).toEqual(['12500.10', '340.00', '0.20']);
    expect(stdout).toContain('"name":"Müller & Söhne"');
    expect(stdout).toMatch(/payments-reports.*"OrgnlCtrlSum":"12840\.30"/);
    expect(stdout).toMatch(/InvalidEvent.*CdtrAcct\.Id\.IBAN does not match the XSD's pattern \(at line 22,/);
    expect(stdout).toContain('WrongControlSum');
    expect(stdout).toContain(' <Document><CstmrPmtStsRpt><GrpHdr><MsgId>PAY-1001</MsgId>');
    expect(stdout).toContain(`\n${report}\n`);
    await expect.poll(machine.leftovers).toEqual([]);
  } finally {
    await Promise.all([run.kill(), lifeline(['sandbox', 'down'], { env })]);
  }
});
