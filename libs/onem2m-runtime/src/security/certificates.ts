/** A small certificate authority, for homes that have none. */
import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { join } from 'node:path';

const DAY_MS = 86_400_000;

/** Paths, under the names of the settings that take them. */
export interface CertificateFiles {
  readonly tlsCert: string;
  readonly tlsKey: string;
  readonly tlsCa: string;
}

export interface Authority {
  /** The path of the CA's certificate. */
  readonly ca: string;
  /** A certificate that serves TLS on `hosts` and, as a client's, proves `id`. */
  issue(id: string, options?: { hosts?: readonly string[]; days?: number }): Promise<CertificateFiles>;
}

function validFor(days: number): { notBeforeDate: Date; notAfterDate: Date } {
  const end = Date.now() + days * DAY_MS;
  return { notBeforeDate: new Date(Math.min(Date.now(), end) - DAY_MS), notAfterDate: new Date(end) };
}

/** Makes a CA in a folder. Its key stays in memory, so nobody can issue under it once this process has ended. */
export async function createAuthority(folder: string): Promise<Authority> {
  const { generate } = await import('selfsigned');
  const save = async (name: string, pem: string, mode = 0o644): Promise<string> => {
    const path = join(folder, name);
    await rm(path, { force: true });
    await writeFile(path, pem, { mode, flag: 'wx' });
    return path;
  };
  const kind = { keyType: 'ec', curve: 'P-256', algorithm: 'sha256' } as const;
  const root = await generate([{ name: 'commonName', value: `onem2m-kit CA ${randomUUID().slice(0, 8)}` }], {
    ...kind,
    ...validFor(3650),
    extensions: [
      { name: 'basicConstraints', cA: true, pathLenConstraint: 0, critical: true },
      { name: 'keyUsage', keyCertSign: true, critical: true },
    ],
  });
  await mkdir(folder, { recursive: true });
  const ca = await save('ca.pem', root.cert);
  return {
    ca,
    async issue(id, { hosts = ['localhost', '127.0.0.1'], days = 365 } = {}): Promise<CertificateFiles> {
      const altNames = hosts.map((host) =>
        isIP(host) ? { type: 7 as const, ip: host } : { type: 2 as const, value: host },
      );
      const made = await generate([{ name: 'commonName', value: id }], {
        ...kind,
        ...validFor(days),
        ca: { key: root.private, cert: root.cert },
        extensions: [
          { name: 'basicConstraints', cA: false, critical: true },
          { name: 'keyUsage', digitalSignature: true, critical: true },
          { name: 'extKeyUsage', serverAuth: true, clientAuth: true },
          { name: 'subjectAltName', altNames },
        ],
      });
      const name = id.replace(/^\/+/, '').replace(/[^\w.-]/g, '_');
      const tlsCert = await save(`${name}.cert.pem`, made.cert);
      return { tlsCert, tlsKey: await save(`${name}.key.pem`, made.private, 0o600), tlsCa: ca };
    },
  };
}
