/** Who holds which credential, as the file says at this moment. */
import { statSync } from 'node:fs';
import { canonicalOriginator, type CseIdentity, messageOf } from '#core';
import {
  type CredentialsFile,
  type Deregistration,
  hashToken,
  type Invitation,
  isIdentity,
  type Logger,
  notAuthenticated,
  type PeerCertificate,
  readCredentials,
} from '#runtime';
import type { CountStranger } from './strangers.js';

/** What a binding found with a request. */
export interface Presented {
  readonly token?: string;
  readonly certificate?: PeerCertificate;
  readonly address?: string;
}

interface Index {
  readonly idByHash: ReadonlyMap<string, string>;
  readonly hashesById: ReadonlyMap<string, readonly string[]>;
  readonly revoked: ReadonlySet<string>;
  readonly invitationByHash: ReadonlyMap<string, Invitation>;
  readonly deregistrations: readonly Deregistration[];
}

export class Credentials {
  readonly #path: string;
  readonly #cse: CseIdentity;
  readonly #log: Logger;
  readonly #countStranger: CountStranger;
  #version: string;
  #index?: Index;

  constructor(path: string, cse: CseIdentity, log: Logger, countStranger: CountStranger) {
    this.#path = path;
    this.#cse = cse;
    this.#log = log;
    this.#countStranger = countStranger;
    this.#version = this.#versionOnDisk();
    this.#index = this.#indexOf(readCredentials(path));
  }

  /**
   * The canonical ID that a credential proves; throws 4107 otherwise, or `OverRate`. A token counts before a certificate.
   * Ask for every request, also on a lasting connection, so that a revocation applies at once.
   */
  identify(presented: Presented): string {
    try {
      return this.#holderOf(presented);
    } catch (error) {
      this.#countStranger(presented.address);
      throw error;
    }
  }

  #holderOf({ token, certificate }: Presented): string {
    const index = this.#current();
    if (!index)
      throw notAuthenticated("nobody is admitted while the credentials file is unreadable; see the CSE's log");
    if (token !== undefined) {
      const id = index.idByHash.get(hashToken(token));
      if (id !== undefined) return id;
      throw notAuthenticated(`${this.#cse.cseId} does not know this token; it was revoked, or another CSE issued it`);
    }
    if (!certificate) {
      throw notAuthenticated(
        'this CSE needs a credential: a token from "onem2m token add" (Authorization: Bearer), or a client certificate from its CA',
      );
    }
    if (index.revoked.has(certificate.fingerprint)) throw notAuthenticated('this client certificate is revoked');
    if (!isIdentity(certificate.name))
      throw notAuthenticated("the certificate's common name must be an AE-ID or CSE-ID");
    return canonicalOriginator(certificate.name, this.#cse);
  }

  /** The hashes of an ID's tokens, which sign what is sent to it. */
  hashesOf(id: string): readonly string[] {
    return this.#current()?.hashesById.get(id) ?? [];
  }

  /** Throws while the file is unreadable, so that a good code is not taken for a wrong one. */
  invitationOf(codeHash: string): Invitation | undefined {
    const index = this.#current();
    if (!index) throw new Error('the credentials file is unreadable');
    return index.invitationByHash.get(codeHash);
  }

  deregistrations(): readonly Deregistration[] {
    return this.#current()?.deregistrations ?? [];
  }

  /** For a request that is held: tells whether the file has changed since, so that it must be proved again. */
  watch(): () => boolean {
    const version = this.#version;
    return () => this.#versionOnDisk() !== version;
  }

  #versionOnDisk(): string {
    try {
      const { ino, size, ctimeMs } = statSync(this.#path);
      return `${ino} ${size} ${ctimeMs}`;
    } catch {
      return 'missing';
    }
  }

  #current(): Index | undefined {
    const version = this.#versionOnDisk();
    if (version === this.#version) return this.#index;
    this.#version = version;
    try {
      this.#index = this.#indexOf(readCredentials(this.#path));
      this.#log.info({ tokens: this.#index.idByHash.size }, 'the credentials have changed');
    } catch (error) {
      // Going on with the earlier content could keep a revoked token alive.
      this.#index = undefined;
      this.#log.error(`nobody is admitted: ${messageOf(error)}`);
    }
    return this.#index;
  }

  #indexOf({ tokens, revokedCertificates, invitations, deregistrations }: CredentialsFile): Index {
    const idByHash = new Map(tokens.map(({ id, sha256 }) => [sha256, canonicalOriginator(id, this.#cse)]));
    const hashesById = new Map<string, string[]>();
    for (const [hash, id] of idByHash) hashesById.set(id, [...(hashesById.get(id) ?? []), hash]);
    const invitationByHash = new Map(invitations.map((each) => [each.sha256, each]));
    return { idByHash, hashesById, revoked: new Set(revokedCertificates), invitationByHash, deregistrations };
  }
}
