/** `--join`: exchanges an invitation's code for a token, and keeps that in a file for every later start. */
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeText, isName, isRecord, messageOf } from '#core';
import { isInTheClear } from './exposure.js';
import { hashCode } from './invitations.js';
import { newToken } from './credentials-file.js';
import { askToJoin, type Welcome } from './join-request.js';
import { loadSecrets } from './secrets.js';
import { type ConnectionSettings, isToken } from './settings.js';
import { replaceFile } from '../files.js';
import type { Logger } from '../logger.js';
import { checkProxy } from '../proxy.js';
import type { Setting } from '../settings/setting.js';
import { StartupError } from '../startup-error.js';

const SUFFIX = '.joined.json';

/** What a process keeps once it has joined. */
export interface Membership extends Welcome {
  /** The CSE's URL. */
  readonly url: string;
  /** The program that joined, so that it alone finds the file without the code. */
  readonly program: string;
  readonly codeHash: string;
}

export interface Joiner {
  readonly kind: 'AE' | 'CSE';
  readonly program: string;
  /** The ID that the user gave, if any. */
  readonly id?: string;
  /** The CSE's URL that the user gave, if any, and the one to use with a bare code otherwise. */
  readonly url?: string;
  readonly defaultUrl?: string;
  readonly settings: Partial<ConnectionSettings> & {
    readonly join?: string;
    readonly proxy?: string;
    readonly data: string;
  };
  readonly log: Logger;
  /** Ends the wait for a CSE that is away. Without it there is one attempt. */
  readonly stopping?: AbortSignal;
}

/** `https://cloud.example#CODE`, or the code alone. */
function partsOf(invitation: string): { url?: string; code: string; codeHash: string } {
  const at = invitation.lastIndexOf('#');
  const [url, code] = [at < 0 ? undefined : invitation.slice(0, at), invitation.slice(at + 1)];
  const codeHash = hashCode(code);
  if (codeHash && (url === undefined || (/^https?:\/\//i.test(url) && URL.canParse(url))))
    return { url, code, codeHash };
  throw new Error('must be a whole code as "onem2m invite" prints it, ending in four groups of five characters');
}

export const joinSetting: Setting<string | undefined> = {
  description: 'A code from "onem2m invite". It gives this process its ID, CSE and token, which are kept in --data',
  placeholder: 'CODE',
  fallback: undefined,
  parse(value) {
    const text = typeof value === 'string' ? value.trim() : '';
    partsOf(text);
    return text;
  },
};

async function readMembership(file: string): Promise<Membership> {
  const refuse = (cause: string): never => {
    throw new StartupError(`cannot use ${file}: ${cause}; restore it, or delete it and join with a new code`);
  };
  const bytes = await readFile(file).catch((error: unknown) => refuse(messageOf(error)));
  let kept: unknown;
  try {
    kept = JSON.parse(decodeText(bytes));
  } catch {
    // The parser's message would quote the token.
    return refuse('it is not valid JSON');
  }
  const fields = ['id', 'token', 'cseId', 'cseName', 'spId', 'url', 'program', 'codeHash'];
  const missing = fields.find((name) => !isRecord(kept) || typeof kept[name] !== 'string');
  return missing ? refuse(`it has no "${missing}"`) : (kept as Membership);
}

/** One damaged file must not stop the other processes that share the folder. */
async function keptIn(folder: string): Promise<{ kept: Membership[]; faults: Map<string, unknown> }> {
  const [kept, faults] = [[] as Membership[], new Map<string, unknown>()];
  for (const name of (await readdir(folder).catch(() => [])).filter((each) => each.endsWith(SUFFIX)).sort()) {
    try {
      kept.push(await readMembership(join(folder, name)));
    } catch (error) {
      faults.set(name, error);
    }
  }
  return { kept, faults };
}

function fileNameOf(id: string): string {
  return id.replace(/^\//, 'cse-') + SUFFIX;
}

/** The token is saved before it is sent, so neither a lost answer nor a folder that cannot be written wastes the code. */
async function proposedToken(file: string, folder: string): Promise<string> {
  const earlier = (await readFile(file, 'utf8').catch(() => '')).trim();
  if (isToken(earlier)) return earlier;
  const token = newToken();
  try {
    await mkdir(folder, { recursive: true });
    await replaceFile(file, `${token}\n`);
  } catch (error) {
    throw new StartupError(`cannot keep a token in ${folder} (${messageOf(error)}); choose another folder with --data`);
  }
  return token;
}

async function joinAnew(joiner: Joiner, invitation: string): Promise<Membership> {
  const { kind, id, program, settings, log } = joiner;
  const { url: linked, code, codeHash } = partsOf(invitation);
  const given = joiner.url ?? linked ?? joiner.defaultUrl ?? '';
  // WebSocket shares the HTTP port.
  const url = /^(http|ws)s?:/i.test(given) ? given.replace(/^ws/i, 'http') : linked;
  if (!url) throw new StartupError('joining takes HTTP; give --join as URL#CODE, with the URL of the HTTP port');
  checkProxy(settings.proxy, url, log);
  if (isInTheClear(url)) log.warn('the code and the token travel unencrypted; use an https URL');
  const draft = join(settings.data, `${codeHash.slice(0, 16)}.joining`);
  const token = await proposedToken(draft, settings.data);
  const welcome = await askToJoin(url, { code, token, kind, id }, loadSecrets(settings), joiner);
  if (!isName(welcome.id.slice(1))) throw new StartupError(`${url} answered the code with an ID that is none`);
  const membership = { ...welcome, token, url: given, program, codeHash };
  const file = join(settings.data, fileNameOf(welcome.id));
  await replaceFile(file, `${JSON.stringify(membership, undefined, 2)}\n`);
  await rm(draft, { force: true });
  log.info({ file }, `joined ${welcome.cseId} as ${welcome.id}`);
  return membership;
}

/** Joins, or finds what an earlier start has kept. Undefined for a process that never joined. */
export async function membershipOf(joiner: Joiner): Promise<Membership | undefined> {
  const { id, program, url, settings } = joiner;
  const hasToken = (settings.token ?? settings.tokenFile) !== undefined;
  if (hasToken && settings.join)
    throw new StartupError('--join fetches a token, so it does not go with --token-file or ONEM2M_TOKEN; drop one');
  if (hasToken) return undefined;
  const { kept, faults } = await keptIn(settings.data);
  const ownFault = id === undefined ? undefined : faults.get(fileNameOf(id));
  if (ownFault) throw ownFault as Error;

  let found: Membership[];
  if (settings.join) {
    const { codeHash } = partsOf(settings.join);
    found = kept.filter((each) => each.codeHash === codeHash);
    if (found[0] && (found[0].program !== program || (id ?? found[0].id) !== found[0].id))
      throw new StartupError(`${found[0].program} has used this code, as ${found[0].id}; each process needs its own`);
  } else {
    // A token goes to no other CSE than the one that issued it.
    found = kept.filter(
      (each) => each.program === program && (id ?? each.id) === each.id && (url ?? each.url) === each.url,
    );
  }
  if (found.length > 1) {
    const flag = joiner.kind === 'AE' ? '--name' : '--cse-id';
    throw new StartupError(
      `${found.map((each) => each.id).join(', ')} have joined in ${settings.data}; choose with ${flag}`,
    );
  }
  if (found[0]) return found[0];
  for (const fault of faults.values()) joiner.log.warn(messageOf(fault));
  return settings.join ? joinAnew(joiner, settings.join) : undefined;
}
