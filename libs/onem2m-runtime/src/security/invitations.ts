/** Codes that work once. Each stands in the credentials file as a hash, until it is exchanged for a token or expires. */
import { randomInt } from 'node:crypto';
import { isName, NAME_RULE, quote } from '#core';
import { changeCredentials, type CredentialsFile, enterToken, type Invitation } from './credentials-file.js';
import { hashToken } from './signature.js';
import { gitBashHint } from '../git-bash.js';
import { StartupError } from '../startup-error.js';

/** Crockford's Base32, which leaves out the letters that are mistaken for digits. Twenty of them are 100 bits. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const CODE = /^[0-9A-HJKMNP-TV-Z]{20}$/;

function newCode(): string {
  const group = (): string => Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return Array.from({ length: 4 }, group).join('-');
}

/** The hash of a code however it was typed, or undefined for a text that is no code. */
export function hashCode(typed: string): string | undefined {
  const code = typed
    .toUpperCase()
    .replace(/[\s\p{Dash}]/gu, '')
    .replace(/[IL]/g, '1')
    .replaceAll('O', '0');
  return CODE.test(code) ? hashToken(code) : undefined;
}

export function isOpen({ expires }: Invitation, now = Date.now()): boolean {
  return Date.parse(expires) > now;
}

/** Returns a code for each ID, stored nowhere. An earlier code for the same ID stops working. */
export async function invite(path: string, ids: readonly string[], expires: Date): Promise<string[]> {
  for (const [index, id] of ids.entries()) {
    if (!/^[C/]/.test(id) || !isName(id.slice(1))) {
      const cure = `give C and a name for an application (Canna), or / and a name for a home (/home-1)`;
      throw new StartupError(`cannot invite ${quote(id)}; ${cure}. A name is ${NAME_RULE}${gitBashHint(id)}`);
    }
    if (ids.indexOf(id) < index) throw new StartupError(`${id} is named twice`);
  }
  return changeCredentials(path, (file) => {
    // Whoever used the code would take over everything that the ID owns.
    const taken = ids.find((id) => file.tokens.some((entry) => entry.id === id));
    if (taken)
      throw new StartupError(`${taken} has a token already; choose another ID, or first: onem2m token revoke ${taken}`);
    file.invitations = file.invitations.filter((each) => isOpen(each) && !ids.includes(each.id));
    return ids.map((id) => {
      const code = newCode();
      file.invitations.push({ id, sha256: hashCode(code) ?? '', expires: expires.toISOString() });
      return code;
    });
  });
}

/** Exchanges an invitation for a token. Returns false if another process was first, with a different token. */
export function redeem(path: string, { id, sha256 }: Invitation, token: string): Promise<boolean> {
  return changeCredentials(path, (file: CredentialsFile) => {
    const holder = file.tokens.find((entry) => entry.sha256 === hashToken(token));
    if (holder) return holder.id === id;
    if (!file.invitations.some((each) => each.sha256 === sha256)) return false;
    file.invitations = file.invitations.filter((each) => each.sha256 !== sha256);
    enterToken(file, id, token);
    return true;
  });
}
