/** The certificates and tokens of `--secure`. They are made once and kept, and whatever is missing is made again. */
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { addToken, hashToken, loadSecrets, readCredentials, type CertificateFiles, createAuthority } from '#runtime';

const RENEW_BEFORE_MS = 30 * 86_400_000;

/** The token in `file`, or a new one if the credentials file does not have that for `id`. */
export async function keepToken(file: string, credentials: string, id: string): Promise<string> {
  const kept = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
  const known = existsSync(credentials) ? readCredentials(credentials).tokens : [];
  if (known.some((entry) => entry.id === id && entry.sha256 === hashToken(kept))) return kept;
  const token = await addToken(credentials, id);
  await writeFile(file, `${token}\n`, { mode: 0o600 });
  return token;
}

export class Keyring {
  readonly ca: string;

  constructor(readonly folder: string) {
    this.ca = join(folder, 'ca.pem');
  }

  certificateOf(id: string): CertificateFiles {
    return { tlsCert: this.#path(id, 'cert.pem'), tlsKey: this.#path(id, 'key.pem'), tlsCa: this.ca };
  }

  credentialsOf(cseId: string): string {
    return this.#path(cseId, 'credentials.json');
  }

  tokenFileOf(id: string): string {
    return this.#path(id, 'token');
  }

  /** The CA's key is not kept, so one certificate that no longer serves means a new CA for all. */
  async keepCertificates(ids: readonly string[], hosts: readonly string[]): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    if (ids.every((id) => this.#serves(id, hosts))) return;
    const authority = await createAuthority(this.folder);
    for (const id of ids) await authority.issue(id, { hosts });
  }

  /** The token of `id` at a CSE, kept in the file for `name`. */
  keepToken(id: string, cseId: string, name = id): Promise<string> {
    return keepToken(this.tokenFileOf(name), this.credentialsOf(cseId), id);
  }

  #serves(id: string, hosts: readonly string[]): boolean {
    try {
      const { cert = '', ca = '' } = loadSecrets(this.certificateOf(id));
      const own = new X509Certificate(cert);
      return (
        own.verify(new X509Certificate(ca).publicKey) &&
        Date.parse(own.validTo) > Date.now() + RENEW_BEFORE_MS &&
        hosts.every((host) => (isIP(host) ? own.checkIP(host) : own.checkHost(host)))
      );
    } catch {
      return false;
    }
  }

  #path(id: string, kind: string): string {
    return join(this.folder, `${id.replace(/^\//, '')}.${kind}`);
  }
}
