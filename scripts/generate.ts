// Writes the CRDs and the field reference from the schemas, and the plain manifests from the chart.
import { writeFile } from 'node:fs/promises';
import { fetchClients } from '../sandbox/clients.ts';
import { generatedFiles } from './generated-files.ts';
import { plainManifests, plainPath } from './plain-manifests.ts';

for (const [path, text] of await generatedFiles()) await writeFile(path, text);
await writeFile(plainPath, await plainManifests((await fetchClients()).helm));
