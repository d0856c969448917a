/** `--secure`: TLS from a CA of the demo's own, and a token for each process. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isLoopback } from '#runtime';
import { Keyring } from './keyring.js';
import { networkAddresses, type Plan, type PlannedProcess } from './plan.js';
import type { DemoSettings } from './settings.js';

const ADMIN = 'Cdemo_admin';
const LOOPBACK = ['127.0.0.0/8', '::1/128'];

export function keyringOf({ data }: DemoSettings): Keyring {
  return new Keyring(resolve(data, 'secrets'));
}

/** The name of the file with the admin's token at a CSE. */
export function adminOf({ label }: PlannedProcess): string {
  return `${label}.admin`;
}

function idOf({ role, label }: PlannedProcess): string {
  return role.endsWith('cse') ? `/${label}` : `C${label}`;
}

function overTls(url: unknown): string | undefined {
  return typeof url === 'string' ? url.replace(/^http:/, 'https:') : undefined;
}

export async function secured(plan: Plan, settings: DemoSettings): Promise<Plan> {
  const { host } = settings;
  const keyring = keyringOf(settings);
  // Nothing but browsers connects to the phone. On loopback, TLS would give them only a warning about the CA.
  const servesTls = ({ role, url }: PlannedProcess): boolean => !!url && (role !== 'phone' || !isLoopback(host));
  const hosts = new Set(['localhost', '127.0.0.1', ...(isLoopback(host) ? [host] : networkAddresses(host))]);
  await keyring.keepCertificates(plan.filter(servesTls).map(idOf), [...hosts]);
  const ca = readFileSync(keyring.ca, 'utf8');
  const phones = plan.filter(({ role }) => role === 'phone').map(idOf);

  const result: PlannedProcess[] = [];
  for (const each of plan) {
    const { role, flags } = each;
    const id = idOf(each);
    const isCse = role.endsWith('cse');
    if (role !== 'in-cse') await keyring.keepToken(id, role === 'mn-cse' || role === 'phone' ? '/in-cse' : '/mn-cse');
    result.push({
      ...each,
      url: servesTls(each) ? overTls(each.url) : each.url,
      access: { ca, token: isCse ? await keyring.keepToken(ADMIN, id, adminOf(each)) : undefined },
      flags: {
        ...flags,
        cse: overTls(flags.cse),
        registrar: overTls(flags.registrar),
        // With the CA, the IN-CSE verifies the MN-CSE's certificate.
        ...(servesTls(each) ? keyring.certificateOf(id) : { tlsCa: keyring.ca }),
        ...(isCse && { credentials: keyring.credentialsOf(id), admin: ADMIN }),
        ...(role === 'in-cse' ? { allowTarget: LOOPBACK } : { tokenFile: keyring.tokenFileOf(id) }),
        ...(role === 'gateway' && { allow: phones }),
      },
    });
  }
  return result;
}
