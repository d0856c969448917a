/** The file behind `--credentials`. It holds hashes, never a token or a code. */
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeText, isName, isRecord, messageOf, quote, parseJsonFile } from '#core';
import { hashToken } from './signature.js';
import { retryWhileBusy, syncFolder } from '../files.js';
import { gitBashHint } from '../git-bash.js';
import { StartupError } from '../startup-error.js';

export interface TokenEntry {
  /** The AE-ID or CSE-ID that the token proves. */
  readonly id: string;
  readonly sha256: string;
  readonly created?: string;
}

export interface Invitation {
  readonly id: string;
  /** Of the code. */
  readonly sha256: string;
  readonly expires: string;
}

/** Asks the CSE to remove a registration that was made before `revoked`. The CSE deletes the entry when it has. */
export interface Deregistration {
  readonly id: string;
  readonly revoked: string;
}

export interface CredentialsFile {
  tokens: TokenEntry[];
  /** SHA-256 fingerprints. */
  revokedCertificates: string[];
  invitations: Invitation[];
  deregistrations: Deregistration[];
}

/** Every token of an ID signs each request to it, so their number is bounded. */
const MOST_TOKENS = 16;
const LOCK_ATTEMPTS = 100;

/** `Cx`, `admin:admin`, `/cse`, `/cse/Cx` or `//provider/cse`. A bare `C` or `S` asks for an ID and is none. */
export function isIdentity(id: string): boolean {
  const names = id.replace(/^\/\/?/, '').split('/');
  return names.every((name) => isName(name.replace(/[:@]/g, '_'))) && id !== 'C' && id !== 'S';
}

const FIELD_RULES = {
  id: isIdentity,
  sha256: (text: string): boolean => /^[0-9a-f]{64}$/.test(text),
  expires: (text: string): boolean => !Number.isNaN(Date.parse(text)),
  revoked: (text: string): boolean => !Number.isNaN(Date.parse(text)),
};

function listOf<F extends keyof typeof FIELD_RULES>(name: string, list: unknown, fields: F[]): Record<F, string>[] {
  if (!Array.isArray(list)) throw new Error(`"${name}" must be a list`);
  return list.map((entry: unknown, index) => {
    const textOf = (field: F): string =>
      isRecord(entry) && typeof entry[field] === 'string' ? entry[field].trim() : '';
    const bad = fields.find((field) => !FIELD_RULES[field](textOf(field)));
    if (bad) throw new Error(`entry ${index + 1} of "${name}" has no valid "${bad}"`);
    return Object.fromEntries(fields.map((field) => [field, textOf(field)])) as Record<F, string>;
  });
}

/** Errors say where the fault is and never what stands there, which may be a token pasted by mistake. */
function parse(bytes: Buffer): CredentialsFile {
  const text = decodeText(bytes, undefined, 'it');
  const file = text.trim() === '' ? {} : parseJsonFile(text);
  const {
    tokens = [],
    revokedCertificates = [],
    invitations = [],
    deregistrations = [],
    ...others
  } = isRecord(file) ? file : { file };
  if (!Array.isArray(tokens) || !Array.isArray(revokedCertificates) || Object.keys(others).length > 0)
    throw new Error(
      'it must be an object with the lists "tokens", "revokedCertificates", "invitations" and "deregistrations", and nothing else',
    );
  const entries = tokens.map((entry: unknown, index): TokenEntry => {
    const { id, sha256, created, ...rest } = isRecord(entry) ? entry : ({} as Record<string, unknown>);
    const hash = typeof sha256 === 'string' ? sha256.trim().toLowerCase() : '';
    if (typeof id !== 'string' || !isIdentity(id.trim()) || !/^[0-9a-f]{64}$/.test(hash) || Object.keys(rest).length)
      throw new Error(`token ${index + 1} must have an "id", a "sha256" of 64 hex digits, and at most "created"`);
    return { id: id.trim(), sha256: hash, created: typeof created === 'string' ? created : undefined };
  });
  const fingerprints = revokedCertificates.map((each: unknown) => String(each).trim().toUpperCase());
  if (!fingerprints.every((each) => /^([0-9A-F]{2}:){31}[0-9A-F]{2}$/.test(each)))
    throw new Error('each revoked certificate must be a SHA-256 fingerprint with colons');
  return {
    tokens: entries,
    revokedCertificates: fingerprints,
    invitations: listOf('invitations', invitations, ['id', 'sha256', 'expires']),
    deregistrations: listOf('deregistrations', deregistrations, ['id', 'revoked']),
  };
}

/** The two passing lists are left out while they are empty, so that version 0.1.0 can read the file. */
function textOf({ invitations, deregistrations, ...lasting }: CredentialsFile): string {
  const passing = Object.entries({ invitations, deregistrations }).filter(([, list]) => list.length > 0);
  return `${JSON.stringify({ ...lasting, ...Object.fromEntries(passing) }, undefined, 2)}\n`;
}

export function readCredentials(path: string): CredentialsFile {
  try {
    return parse(fs.readFileSync(path));
  } catch (error) {
    const cure = fs.existsSync(path) ? 'mend it' : `make it with: onem2m token add ID --credentials ${path}`;
    throw new StartupError(`cannot read the credentials file ${path}: ${messageOf(error)}; ${cure}`);
  }
}

async function lock(path: string): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      return fs.openSync(path, 'wx', 0o600);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST')
        throw new StartupError(`cannot write in ${dirname(path)} (${messageOf(error)}); check --credentials`);
      if (attempt === LOCK_ATTEMPTS)
        throw new StartupError(`${path} is in the way; if no other command runs, delete it`);
      await sleep(50);
    }
  }
}

/** The new content is written to the lock, which then becomes the file: no change is lost, none is seen by half. */
export async function changeCredentials<T>(given: string, change: (file: CredentialsFile) => T): Promise<T> {
  const path = fs.existsSync(given) ? fs.realpathSync(given) : given;
  const descriptor = await lock(`${path}.lock`);
  const abandon = async (error: unknown): Promise<never> => {
    await retryWhileBusy(() => fs.promises.rm(`${path}.lock`));
    throw error;
  };
  let result: T;
  try {
    const before = fs.statSync(path, { throwIfNoEntry: false });
    const file = before ? readCredentials(path) : parse(Buffer.alloc(0));
    result = change(file);
    fs.writeFileSync(descriptor, textOf(file));
    if (before) fs.fchmodSync(descriptor, before.mode);
    // A change made as root must leave the file to the service, which owns it or its folder.
    const { uid, gid } = before ?? fs.statSync(dirname(path));
    try {
      if (process.getuid?.() === 0) fs.fchownSync(descriptor, uid, gid);
    } catch (error) {
      // In a container root may lack that right, and a new file then stays its own.
      if (before) throw error;
    }
    fs.fsyncSync(descriptor);
  } catch (error) {
    fs.closeSync(descriptor);
    return abandon(error);
  }
  fs.closeSync(descriptor);
  await retryWhileBusy(() => fs.promises.rename(`${path}.lock`, path)).catch(abandon);
  await syncFolder(dirname(path));
  return result;
}

export function newToken(): string {
  return `onem2m_${randomBytes(32).toString('base64url')}`;
}

export function enterToken({ tokens }: CredentialsFile, id: string, token: string): void {
  if (tokens.filter((entry) => entry.id === id).length >= MOST_TOKENS)
    throw new StartupError(`${id} has ${MOST_TOKENS} tokens already; revoke one first`);
  tokens.push({ id, sha256: hashToken(token), created: new Date().toISOString() });
}

/** Returns the new token, which is stored nowhere. Earlier tokens of the ID stay valid. */
export async function addToken(path: string, id: string): Promise<string> {
  if (!isIdentity(id))
    throw new StartupError(
      `${quote(id)} is no ID; give an AE-ID such as Clight_ae1 or a CSE-ID such as /mn-cse${gitBashHint(id)}`,
    );
  const token = newToken();
  await changeCredentials(path, (file) => enterToken(file, id, token));
  return token;
}
