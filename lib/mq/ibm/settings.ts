import { randomBytes, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { pathToFileURL } from 'node:url';
import { readCertificates } from '../../certificates.ts';
import type { IbmConnection } from '../../../crds/ibm.ts';
import type { Secrets } from '../../../crds/secret.ts';
import type { ConnectSettings } from './client/protocol.ts';
import { pkcs12 } from './pkcs12.ts';

type Tls = NonNullable<IbmConnection['tls']>;

const defaultCipherSpec = 'ANY_TLS12_OR_HIGHER';
const maxApplicationName = 28;

function writeKeyRepository(tls: Tls, secrets: Secrets, directory: string): ConnectSettings['keyRepository'] {
  const certificates = readCertificates(tls, secrets, 'mq.ibm.tls');
  const identity = certificates.identity && { ...certificates.identity, label: 'lifeline' };
  const authorities = certificates.authorities ?? rootCertificates.map((pem) => new X509Certificate(pem));
  // IBM's client refuses a repository that holds a certificate twice.
  const signers = new Map([...authorities, ...(identity?.chain ?? [])].map((each) => [each.fingerprint256, each]));
  if (identity) signers.delete(identity.certificate.fingerprint256);

  const path = join(directory, 'keys.p12');
  const password = randomBytes(24).toString('hex');
  writeFileSync(path, pkcs12([...signers.values()], identity, password), { mode: 0o600 });
  return { path, password, certificateLabel: identity?.label };
}

function writeCcdt(json: string, directory: string): string {
  const path = join(directory, 'ccdt.json');
  writeFileSync(path, json);
  return pathToFileURL(path).href;
}

/** Reads the Secrets. Settings that IBM's client accepts only as files are written into `directory`. */
export function connectSettings(
  { queueManager, connectionName, channel, ccdtUrl, ccdt, username, password, tls }: IbmConnection,
  { clientId, secrets, directory }: { clientId: string; secrets: Secrets; directory: string },
): ConnectSettings {
  const cipherSpec = tls && (tls.cipherSpec ?? defaultCipherSpec);
  return {
    queueManager,
    applicationName: clientId.slice(0, maxApplicationName),
    channel:
      channel && connectionName ? { name: channel, connectionName, cipherSpec, peerName: tls?.peerName } : undefined,
    ccdtUrl: ccdt ? writeCcdt(secrets(ccdt).toString(), directory) : ccdtUrl,
    credentials: username === undefined ? undefined : { username, password: password && secrets(password).toString() },
    keyRepository: tls && writeKeyRepository(tls, secrets, directory),
  };
}
