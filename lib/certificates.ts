// Turns a spec's `tls` settings into certificates and socket options. `field` is their path, such as `kafka.tls`.
import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import { Misconfigured, type FaultReason } from './faults.ts';
import type { Secrets } from '../crds/secret.ts';
import type { Tls } from '../crds/tls.ts';

export interface Certificates {
  /** If this is unset, the public certificate authorities are trusted. */
  authorities?: X509Certificate[];
  identity?: { certificate: X509Certificate; chain: X509Certificate[]; key: KeyObject };
}

const invalid = (field: string, rule: string): Misconfigured =>
  new Misconfigured('InvalidCertificate', `${field} must be ${rule}`);

export function parseCertificates(pem: string, field: string): [X509Certificate, ...X509Certificate[]] {
  const [first = '', ...rest] = pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  try {
    return [new X509Certificate(first), ...rest.map((each) => new X509Certificate(each))];
  } catch {
    throw invalid(field, 'certificates in PEM');
  }
}

function parseKey(pem: string, field: string): KeyObject {
  try {
    return createPrivateKey(pem);
  } catch {
    throw invalid(field, 'a private key in PEM, with no passphrase');
  }
}

/** Fails with `InvalidCertificate` for a Secret that a TLS library would ignore or reject with an obscure error. */
export function readCertificates({ ca, cert, key }: Tls, secrets: Secrets, field: string): Certificates {
  const authorities = ca && parseCertificates(secrets(ca).toString(), `${field}.ca`);
  if (!cert || !key) return { authorities };
  const [certificate, ...chain] = parseCertificates(secrets(cert).toString(), `${field}.cert`);
  const identity = { certificate, chain, key: parseKey(secrets(key).toString(), `${field}.key`) };
  if (!certificate.checkPrivateKey(identity.key)) {
    throw invalid(`${field}.key`, 'the key of the first certificate in cert');
  }
  return { authorities, identity };
}

export type TlsOptions = Pick<
  ConnectionOptions,
  'ca' | 'allowPartialTrustChain' | 'cert' | 'key' | 'minVersion' | 'rejectUnauthorized'
>;

/** The options for `tls.connect` require verification explicitly, so that no environment variable can turn it off. */
export function tlsOptions(tls: Tls, secrets: Secrets, field: string): TlsOptions {
  const { authorities, identity } = readCertificates(tls, secrets, field);
  return {
    rejectUnauthorized: true,
    minVersion: 'TLSv1.2',
    // By default a chain must end at a self-signed root, but many teams are given only their issuing authority.
    ...(authorities && { ca: authorities.map(String), allowPartialTrustChain: true }),
    ...(identity && {
      cert: [identity.certificate, ...identity.chain].join(''),
      key: identity.key.export({ type: 'pkcs8', format: 'pem' }),
    }),
  };
}

/** Verifies the server's certificate against `host`, even if the socket connects to another address. */
export function verifyHost(host: string): ConnectionOptions {
  return {
    servername: isIP(host) ? '' : host,
    checkServerIdentity: (_via, certificate) => checkServerIdentity(host, certificate),
  };
}

const tlsErrors: { codes: RegExp; reason: FaultReason; describe: (field: string) => string }[] = [
  {
    codes: /^ERR_SSL_.*ALERT_(.*CERTIFICATE.*|UNKNOWN_CA|ACCESS_DENIED)$/,
    reason: 'AuthenticationFailed',
    describe: (field) => `wants a client certificate that it trusts: check ${field}.cert and ${field}.key`,
  },
  {
    codes: /^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|.*PROTOCOL.*|.*HANDSHAKE_FAILURE)$/,
    reason: 'TlsFailed',
    describe: (field) => `did not agree on TLS 1.2 or later: check the port, and ${field}`,
  },
  {
    codes: /^ERR_TLS_CERT_ALTNAME_INVALID$/,
    reason: 'UntrustedCertificate',
    describe: () => 'has a certificate for another name: connect by a name that it lists, or reissue it',
  },
  {
    codes: /^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/,
    reason: 'UntrustedCertificate',
    describe: () => 'has a certificate that is not valid today: renew it, or correct the clock',
  },
  {
    codes: /^(CERT_.*|.*SELF_SIGNED.*|UNABLE_TO_.*|INVALID_(CA|PURPOSE)|PATH_LENGTH_EXCEEDED)$/,
    reason: 'UntrustedCertificate',
    describe: (field) => `has a certificate that is not trusted: put its authority in ${field}.ca`,
  },
];

/** Returns a fault if TLS caused the socket error. `server` reads like "the Kafka broker at HOST:PORT". */
export function tlsFault(error: unknown, server: string, field: string): Misconfigured | undefined {
  const code = String((error as { code?: unknown } | undefined)?.code);
  const match = tlsErrors.find(({ codes }) => codes.test(code));
  return match && new Misconfigured(match.reason, `${server} ${match.describe(field)} (${code})`);
}
