import { createPrivateKey, randomBytes, X509Certificate, type KeyObject } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { Misconfigured } from '../../../crds/faults.ts';
import type { IbmConnection } from '../../../crds/ibm.ts';
import type { Secrets } from '../../../crds/secret.ts';
import type { ConnectSettings } from './client/protocol.ts';
import { pkcs12, type Identity } from './pkcs12.ts';

type Tls = NonNullable<IbmConnection['tls']>;

const defaultCipherSpec = 'ANY_TLS12_OR_HIGHER';
const maxApplicationName = 28;

const invalid = (field: string, rule: string): Misconfigured =>
  new Misconfigured('InvalidCertificate', `mq.ibm.tls.${field} must be ${rule}`);

function certificates(pem: string, field: string): [X509Certificate, ...X509Certificate[]] {
  const [first = '', ...rest] = pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  try {
    return [new X509Certificate(first), ...rest.map((each) => new X509Certificate(each))];
  } catch {
    throw invalid(field, 'certificates in PEM');
  }
}

function privateKey(pem: string): KeyObject {
  try {
    return createPrivateKey(pem);
  } catch {
    throw invalid('key', 'a private key in PEM, with no passphrase');
  }
}

function identityOf({ cert, key }: Tls, secrets: Secrets): (Identity & { chain: X509Certificate[] }) | undefined {
  if (!cert || !key) return undefined;
  const [certificate, ...chain] = certificates(secrets(cert), 'cert');
  const identity = { label: 'lifeline', certificate, chain, key: privateKey(secrets(key)) };
  if (!certificate.checkPrivateKey(identity.key)) throw invalid('key', 'the key of the first certificate in cert');
  return identity;
}

function writeKeyRepository(tls: Tls, secrets: Secrets, directory: string): ConnectSettings['keyRepository'] {
  const identity = identityOf(tls, secrets);
  const authorities = certificates(tls.ca ? secrets(tls.ca) : rootCertificates.join('\n'), 'ca');
  // IBM's client refuses a repository that holds a certificate twice.
  const signers = new Map([...authorities, ...(identity?.chain ?? [])].map((each) => [each.fingerprint256, each]));
  if (identity) signers.delete(identity.certificate.fingerprint256);

  const path = join(directory, 'keys.p12');
  const password = randomBytes(24).toString('hex');
  writeFileSync(path, pkcs12([...signers.values()], identity, password), { mode: 0o600 });
  return { path, password, certificateLabel: identity?.label };
}

/** Reads the secrets, and for TLS writes a key repository into the directory. */
export function connectSettings(
  { queueManager, connectionName, channel, ccdtUrl, username, password, tls }: IbmConnection,
  { clientId, secrets, directory }: { clientId: string; secrets: Secrets; directory: string },
): ConnectSettings {
  const cipherSpec = tls && (tls.cipherSpec ?? defaultCipherSpec);
  return {
    queueManager,
    applicationName: clientId.slice(0, maxApplicationName),
    channel:
      channel && connectionName ? { name: channel, connectionName, cipherSpec, peerName: tls?.peerName } : undefined,
    ccdtUrl,
    credentials: username === undefined ? undefined : { username, password: password && secrets(password) },
    keyRepository: tls && writeKeyRepository(tls, secrets, directory),
  };
}
