/** The file behind `--credentials`. It holds hashes, never a token. */
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeText, isName, isRecord, messageOf, quote } from '#core';
import { hashToken } from './signature.js';
import { retryWhileBusy } from '../files.js';
import { gitBashHint } from '../git-bash.js';
import { StartupError } from '../startup-error.js';

export interface TokenEntry {
  /** The AE-ID or CSE-ID that the token proves. */
  readonly id: string;
  readonly sha256: string;
  readonly created?: string;
}

export interface CredentialsFile {
  tokens: TokenEntry[];
  /** SHA-256 fingerprints. */
  revokedCertificates: string[];
}

/** Every token of an ID signs each request to it, so their number is bounded. */
const MOST_TOKENS = 16;
const LOCK_ATTEMPTS = 100;

/** `Cx`, `admin:admin`, `/cse`, `/cse/Cx` or `//provider/cse`. A bare `C` or `S` asks for an ID and is none. */
export function isIdentity(id: string): boolean {
  const names = id.replace(/^\/\/?/, '').split('/');
  return names.every((name) => isName(name.replace(/[:@]/g, '_'))) && id !== 'C' && id !== 'S';
}

/** Errors say where the fault is and never what stands there, which may be a token pasted by mistake. */
function parse(bytes: Buffer): CredentialsFile {
  const text = decodeText(bytes, undefined, 'it');
  let file: unknown;
  try {
    file = text.trim() === '' ? {} : JSON.parse(text);
  } catch (error) {
    throw new Error(`it is not valid JSON${/ at position \d+/.exec(messageOf(error))?.[0] ?? ''}`, { cause: error });
  }
  const { tokens = [], revokedCertificates = [], ...others } = isRecord(file) ? file : { file };
  if (!Array.isArray(tokens) || !Array.isArray(revokedCertificates) || Object.keys(others).length > 0)
    throw new Error('it must be an object with the lists "tokens" and "revokedCertificates", and nothing else');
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
  return { tokens: entries, revokedCertificates: fingerprints };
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
    const file = before ? readCredentials(path) : { tokens: [], revokedCertificates: [] };
    result = change(file);
    fs.writeFileSync(descriptor, `${JSON.stringify(file, undefined, 2)}\n`);
    if (before) fs.fchmodSync(descriptor, before.mode);
    // A change made as root must leave the file readable for the service.
    if (before && process.getuid?.() === 0) fs.fchownSync(descriptor, before.uid, before.gid);
    fs.fsyncSync(descriptor);
  } catch (error) {
    fs.closeSync(descriptor);
    return abandon(error);
  }
  fs.closeSync(descriptor);
  await retryWhileBusy(() => fs.promises.rename(`${path}.lock`, path)).catch(abandon);
  return result;
}

/** Returns the new token, which is stored nowhere. Earlier tokens of the ID stay valid. */
export async function addToken(path: string, id: string): Promise<string> {
  if (!isIdentity(id))
    throw new StartupError(
      `${quote(id)} is no ID; give an AE-ID such as Clight_ae1 or a CSE-ID such as /mn-cse${gitBashHint(id)}`,
    );
  const token = `onem2m_${randomBytes(32).toString('base64url')}`;
  await changeCredentials(path, ({ tokens }) => {
    if (tokens.filter((entry) => entry.id === id).length >= MOST_TOKENS)
      throw new StartupError(`${id} has ${MOST_TOKENS} tokens already; revoke one first`);
    tokens.push({ id, sha256: hashToken(token), created: new Date().toISOString() });
  });
  return token;
}
