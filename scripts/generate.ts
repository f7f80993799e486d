// Writes the CRDs and the field reference from the schemas, and the plain manifests from the chart.
import { writeFile } from 'node:fs/promises';
import { generatedFiles } from './generated-files.ts';

for (const [path, text] of await generatedFiles()) await writeFile(path, text);
