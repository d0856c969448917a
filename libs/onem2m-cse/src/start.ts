/** Puts a CSE together from its parts. */
import { setMaxListeners } from 'node:events';
import Router from '@koa/router';
import { canonicalOriginator, OneM2MError, quote, Status } from '#core';
import { type Clock, createLogger, type Sender, type Service, systemClock } from '#runtime';
import { openStore, type Store } from '#store';
import { type Binding, bindings, checkBindingSettings } from './bindings/bindings.js';
import { HttpSender } from './bindings/http/sender.js';
import { startHttpServer } from './bindings/http/server.js';
import { bootstrap, describeCse } from './bootstrap.js';
import type { Cse } from './cse.js';
import { defaultStore, warnOfDemoStore } from './default-store.js';
import { features, listeners } from './features.js';
import { lifelineFor } from './federation/lifeline.js';
import { prepareUsage } from './metrics/usage.js';
import { logExchanges, observed } from './pipeline/exchanges.js';
import { handleRequest } from './pipeline/pipeline.js';
import { checkProfileSettings } from './profiles.js';
import { Quotas } from './quotas/quotas.js';
import { withAnnouncedTypes } from './resources/announced.js';
import { builtInBehaviours } from './resources/index.js';
import { loadModel } from './resources/load-model.js';
import { checkSecuritySettings, setUpSecurity } from './security/security.js';
import { type CseSettings, withSlash } from './settings.js';

/** What a test may put in place of the real thing. */
export interface Parts {
  readonly clock?: Clock;
  readonly store?: Store;
  /** By URL scheme. */
  readonly senders?: Readonly<Record<string, Sender>>;
}

export interface StartedCse extends Service {
  readonly url: string;
  /** One for each binding that it serves, HTTP's first. */
  readonly urls: readonly string[];
  readonly cse: Cse;
}

function assemble(
  settings: CseSettings,
  store: Store,
  clock: Clock,
  senders: Map<string, Sender>,
  stopping: AbortSignal,
): Cse {
  const identity = {
    cseId: withSlash(settings.cseId),
    cseName: settings.cseName,
    spId: settings.spId.replace(/^\/\//, ''),
  };
  const log = createLogger(identity.cseId.slice(1), settings.logLevel);
  const quotas = settings.quota.length > 0 ? new Quotas(settings.quota, identity) : undefined;
  const cse: Cse = {
    ...identity,
    settings,
    baseId: identity.cseId.slice(1),
    registrarId: settings.registrar.length > 0 ? withSlash(settings.registrarId) : undefined,
    admin: settings.admin && canonicalOriginator(settings.admin, identity),
    model: loadModel(settings),
    behaviours: withAnnouncedTypes(builtInBehaviours()),
    quotas,
    listeners: quotas ? [quotas, ...listeners] : listeners,
    store: quotas?.metering(store, () => cse) ?? store,
    clock,
    log,
    security: setUpSecurity(settings, identity, clock, log),
    stopping,
    observers: new Set(),
    async handle(request, arrival) {
      const start = performance.now();
      const response = await (cse.observers.size === 0
        ? handleRequest(cse, request, arrival)
        : observed(cse, { direction: 'in', request, arrival }, () => handleRequest(cse, request, arrival)));
      if (arrival.binding !== 'internal') cse.meter?.(request, response, performance.now() - start);
      return response;
    },
    speaks: (scheme) => senders.has(scheme),
    async send(url, request, options) {
      const scheme = url.slice(0, url.indexOf(':')).toLowerCase();
      const sender = lifelineFor(cse, request, options) ?? senders.get(scheme);
      if (!sender) throw new OneM2MError(Status.targetNotReachable, `no binding here speaks ${quote(scheme)}`);
      if (!URL.canParse(url)) throw new OneM2MError(Status.targetNotReachable, `${quote(url)} is not a valid URL`);
      if (cse.observers.size === 0) return sender.send(url, request, options);
      const watched = settings.console ? { ...options, wire: {} } : options;
      return observed(cse, { direction: 'out', request, url, options: watched }, () =>
        sender.send(url, request, watched),
      );
    },
  };
  return cse;
}

export async function launch(settings: CseSettings, parts: Parts = {}): Promise<StartedCse> {
  checkProfileSettings(settings);
  checkSecuritySettings(settings);
  checkBindingSettings(settings);
  const cseId = withSlash(settings.cseId);
  const report = (progress: string): void => createLogger(cseId.slice(1), settings.logLevel).info(progress);
  const store = parts.store ?? (await openStore(settings.store ?? defaultStore(cseId), report));
  const stopping = new AbortController();
  setMaxListeners(Infinity, stopping.signal);
  const senders = new Map<string, Sender>();

  // Stopped in reverse, so that requests under way still find their senders and the store.
  const services: Service[] = [{ stop: () => store.close() }];
  const stop = async (): Promise<void> => {
    stopping.abort();
    for (const service of services.splice(0).reverse()) await service.stop();
  };
  try {
    const cse = assemble(settings, store, parts.clock ?? systemClock, senders, stopping.signal);
    const http = new HttpSender(cse);
    services.push({ stop: () => http.close() });
    for (const [scheme, sender] of Object.entries({ http, https: http, ...parts.senders })) senders.set(scheme, sender);
    logExchanges(cse);
    if (!parts.store && !settings.store) warnOfDemoStore(cse);
    await bootstrap(cse);
    services.push(await prepareUsage(cse));

    const health = new Map<string, () => unknown>();
    let isServing = false;
    const router = new Router().get('/health', async (context) => {
      // The HTTP port opens before the other bindings' ports do.
      const status = isServing
        ? await store.check().then(
            () => 'ok',
            () => 'the store is failing',
          )
        : 'starting';
      context.status = status === 'ok' ? 200 : 503;
      const details = Object.fromEntries([...health].map(([name, read]) => [name, read()]));
      context.body = { status, cseId: cse.cseId, ...details };
    });
    const listener = await startHttpServer(cse, router);
    services.push({ stop: () => listener.close() });
    const started: Binding[] = [];
    for (const start of bindings) {
      const binding = await start(cse, listener);
      started.push(binding);
      services.push({ stop: () => binding.close() });
      for (const scheme of binding.schemes) if (!senders.has(scheme)) senders.set(scheme, binding);
      for (const [name, read] of Object.entries(binding.health ?? {})) health.set(name, read);
    }
    const urls = [listener.url, ...started.flatMap((binding) => binding.poa)];
    // WebSocket is on the HTTP port without being asked for, and TR-0025 A.2.1 shows that port once.
    await describeCse(cse, settings.poa.length > 0 ? settings.poa : urls.filter((url) => !url.startsWith('ws')));
    // A registrar reaches this CSE over the binding that it is dialled by.
    const waysBack = settings.registrar.flatMap((url) => started.flatMap((binding) => binding.poaFor?.(url) ?? []));
    const poa = [settings.poa, waysBack].find((each) => each.length > 0) ?? [listener.url];

    for (const start of features) {
      const service = await start(cse, { router, poa, health });
      if (service) services.push(service);
    }
    isServing = true;
    cse.log.info({ url: listener.url, also: urls.slice(1) }, 'listening');
    return { url: listener.url, urls, cse, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
