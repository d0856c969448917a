/** The demo's front page. Its server joins the streams of both CSEs and all lights, so a browser needs one. */
import { setMaxListeners } from 'node:events';
import { pipeline } from 'node:stream/promises';
import Router from '@koa/router';
import Koa from 'koa';
import { type Batch, errorsAsJson, Feed, follow, MessageLog, pageFile, requireJson } from '#console';
import { OneM2MError, quote, Status } from '#core';
import { listen, pageGuard, readBody, type Service, StartupError } from '#runtime';
import { call } from './call.js';
import type { Entity, LampView } from './front-page-api.js';
import { frontPageOf, type Plan, type PlannedProcess } from './plan.js';
import type { DemoSettings } from './settings.js';

const PAGE = new URL('../../web/', import.meta.url);
const LONGEST_CALL_MS = 15_000;

function entityOf({ label, role, url }: PlannedProcess): Entity {
  const id = role.endsWith('cse') ? `/${label}` : `/${role === 'phone' ? 'in' : 'mn'}-cse/C${label}`;
  return { id, name: label, role, url };
}

/** What the home has said and what its lamps show. It watches from the start, so the first registration is there. */
class HomeWatch {
  readonly feed = new Feed();
  readonly log = new MessageLog();
  readonly lamps = new Map<string, LampView>();

  constructor(plan: Plan, signal: AbortSignal) {
    for (const planned of plan) {
      const open = (path: string) => () => call(planned, path, { signal });
      const name = planned.label;
      if (planned.role.endsWith('cse')) {
        void follow({ open: open('/_console/api/events'), onEvent: (_, data) => this.#take(data as Batch) }, signal);
      } else if (planned.role === 'light') {
        const onEvent = (_: string, data: unknown): void => this.#show({ ...(data as LampView), name });
        this.#show({ name });
        void follow({ open: open('/events'), onEvent, onDown: () => this.#show({ name }) }, signal);
      }
    }
  }

  #take({ messages, skipped }: Batch): void {
    this.feed.publish('traffic', { messages: this.log.merge(messages), skipped } satisfies Batch);
  }

  #show({ name, state, format }: LampView): void {
    if (this.lamps.has(name) && this.lamps.get(name)?.state === state) return;
    this.lamps.set(name, { name, state, format });
    this.feed.publish('lamps', [...this.lamps.values()]);
  }
}

async function relay(context: Koa.Context, planned: PlannedProcess, path: string, body?: Buffer): Promise<void> {
  const init = { method: body ? 'PUT' : 'GET', body, signal: AbortSignal.timeout(LONGEST_CALL_MS) };
  const response = await call(planned, path, init).catch(() => {
    throw new OneM2MError(Status.targetNotReachable, `${planned.label} does not answer`);
  });
  context.status = response.status === 204 ? 200 : response.status;
  context.type = 'json';
  context.body = (await response.text()) || '{}';
}

/** For as long as a browser listens, so that the phone subscribes to nothing while no page is open. */
async function relayEvents({ res }: Koa.Context, planned: PlannedProcess): Promise<void> {
  const closed = new AbortController();
  // Always 200, since a browser does not try again after an error.
  res
    .writeHead(200, { 'Content-Type': 'text/event-stream' })
    .once('close', () => closed.abort())
    .write('retry: 1000\n\n');
  await call(planned, '/api/events', { signal: closed.signal })
    .then(({ body }) => pipeline(body ?? [], res))
    .catch(() => res.end());
}

function routes(plan: Plan, watch: HomeWatch): Router {
  const find = (role: string, label?: string): PlannedProcess => {
    const found = plan.find((each) => each.role === role && (label ?? each.label) === each.label);
    if (!found) throw new OneM2MError(Status.notFound, `the demo runs no ${role} named ${quote(label)}`);
    return found;
  };
  return new Router()
    .get('/health', (context) => void (context.body = { status: 'ok' }))
    .get('/api/about', (context) => relay(context, find('mn-cse'), '/_console/api/about'))
    .get('/api/events', (context) => {
      context.respond = false;
      const traffic: Batch = { messages: watch.log.all() };
      watch.feed.join(context.res, { home: plan.map(entityOf), lamps: [...watch.lamps.values()], traffic });
    })
    .get('/api/phone', (context) => {
      context.respond = false;
      return relayEvents(context, find('phone'));
    })
    .post('/api/devices/:id', async (context) => {
      requireJson(context);
      const path = `/devices/${encodeURIComponent(context.params.id ?? '')}`;
      await relay(context, find('simulator', 'simulator_ae'), path, await readBody(context.req));
    })
    .post('/api/lights/:name', async (context) => {
      requireJson(context);
      await relay(context, find('light', context.params.name), '/switch', await readBody(context.req));
    })
    .get('/{:file}', (context) => void Object.assign(context, pageFile(PAGE, context.params.file) ?? { status: 404 }));
}

export async function startFrontPage(plan: Plan, settings: DemoSettings): Promise<Service> {
  const { host, port, names } = frontPageOf(settings);
  const stopping = new AbortController();
  // Not 0, which undici cannot read back on Node 20.
  setMaxListeners(Infinity, stopping.signal);
  const watch = new HomeWatch(plan, stopping.signal);
  const phone = plan.find(({ role }) => role === 'phone')?.url;
  const frames = phone ? names.map((hostname) => Object.assign(new URL(phone), { hostname }).origin) : [];
  const app = new Koa().use(pageGuard(settings, { frames })).use(errorsAsJson).use(routes(plan, watch).routes());
  app.silent = true;
  const listener = await listen(app.callback(), { host, port }).catch((error: Error) => {
    stopping.abort();
    throw new StartupError(`the front page could not start: ${error.message.replace(/--port\b/g, '--port-offset')}`);
  });
  return {
    async stop(): Promise<void> {
      stopping.abort();
      watch.feed.close();
      await listener.close(200);
    },
  };
}
