// A real CSE on a free port and a real store, for one test, and a plain HTTP client for it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { standardModel } from '#core';
import { completeSettings } from '#runtime';
import { allSettings } from '../../src/settings.js';
import { launch, type Parts } from '../../src/start.js';

export const ADMIN = 'CAdmin';

export interface Reply {
  status: number;
  rsc: number;
  headers: Headers;
  text: string;
  body: any;
  /** The value under the body's root element. */
  value: any;
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'onem2m-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A client that speaks Release 3. A header set to undefined is left out. */
export function clientOf(url: string, origin: string, defaults: Record<string, string | undefined> = {}) {
  const send = async (method: string, to: string, body?: any, extra = {}): Promise<Reply> => {
    const all = { 'X-M2M-Origin': origin, 'X-M2M-RI': 'test', 'X-M2M-RVI': '3', ...defaults, ...extra };
    const path = to.startsWith('//') ? `/_${to.slice(1)}` : to.startsWith('/') ? `/~${to}` : `/${to}`;
    const response = await fetch(url + path, {
      method,
      headers: Object.entries(all).filter(([, value]) => value !== undefined),
      body: body === undefined || typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const parsed = text && response.headers.get('content-type') === 'application/json' ? JSON.parse(text) : undefined;
    const { status, headers } = response;
    return {
      status,
      headers,
      text,
      rsc: Number(headers.get('x-m2m-rsc')),
      body: parsed,
      value: Object.values(parsed ?? {})[0],
    };
  };
  const rooted = (kind: string, attributes: object) => ({ [kind.includes(':') ? kind : `m2m:${kind}`]: attributes });
  const create = (to: string, kind: string, attributes: object = {}, headers = {}) => {
    const ty = standardModel.resource(`m2m:${kind}`)?.ty ?? (kind.includes(':') ? 28 : 13);
    return send('POST', to, rooted(kind, attributes), { 'Content-Type': `application/json;ty=${ty}`, ...headers });
  };
  return {
    send,
    create,
    /** Creates, expects success, and returns the resource. */
    async make(to: string, kind: string, attributes: object = {}) {
      const reply = await create(to, kind, attributes);
      expect(reply.rsc, reply.text).toBe(2001);
      return reply.value;
    },
    get: (to: string, headers = {}) => send('GET', to, undefined, headers),
    update: (to: string, kind: string, attributes: object, headers = {}) =>
      send('PUT', to, rooted(kind, attributes), { 'Content-Type': 'application/json', ...headers }),
    delete: (to: string, headers = {}) => send('DELETE', to, undefined, headers),
    notify: (to: string, body: object, headers = {}) =>
      send('POST', to, body, { 'Content-Type': 'application/json', ...headers }),
  };
}

export type Client = ReturnType<typeof clientOf>;

export async function testCse(options: Record<string, unknown> = {}, parts: Parts = {}) {
  const store = join(scratchFolder(), 'cse.db');
  const settings = completeSettings(allSettings, { port: 0, store, admin: ADMIN, logLevel: 'silent', ...options });
  const started = await launch(settings, parts);
  onTestFinished(() => started.stop());
  const { url } = started;
  return {
    ...started,
    settings,
    admin: clientOf(url, ADMIN),
    as: (origin: string) => clientOf(url, origin),
    /** A client of the guide's era, which names no release. */
    era: (origin: string) => clientOf(url, origin, { 'X-M2M-RVI': undefined }),
    /** Registers the AE `C<name>` and returns its client. */
    async register(name: string, attributes: object = {}) {
      const client = clientOf(url, `C${name}`);
      await client.make('-', 'ae', { rn: name, api: 'Ntest', rr: true, srv: ['3'], ...attributes });
      return client;
    },
  };
}

export type TestCse = Awaited<ReturnType<typeof testCse>>;

/** An MN-CSE `/<id>`, named `<id>_base`, once it has registered. */
export async function testCseBelow(
  registrar: TestCse,
  id = 'mn',
  options: Record<string, unknown> = {},
  parts: Parts = {},
) {
  const { cseId: registrarId, cseName: registrarName } = registrar.cse;
  const link = { registrar: registrar.url, registrarId, registrarName };
  const below = await testCse({ cseId: `/${id}`, cseName: `${id}_base`, ...link, ...options }, parts);
  await expect.poll(async () => (await (await fetch(`${below.url}/health`)).json()).registered).toBe(true);
  return below;
}

/** The attributes of a policy with one rule, which `keeper` may change. */
export function policy(acor: string[], acop: number, keeper = ADMIN, rule: object = {}) {
  return { pv: { acr: [{ acor, acop, ...rule }] }, pvs: { acr: [{ acor: [keeper], acop: 63 }] } };
}
