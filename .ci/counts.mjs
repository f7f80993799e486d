// Prints the counts of a vitest JSON report. A skipped test counts as failed, and so does a file that could not load.
import { readFileSync } from 'node:fs';

const { testResults: files } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const tests = files.flatMap(({ assertionResults }) => assertionResults);
const passed = tests.filter(({ status }) => status === 'passed').length;
const unloaded = files.filter(({ status, assertionResults }) => status === 'failed' && assertionResults.length === 0);
const failed = tests.length - passed + unloaded.length;

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
