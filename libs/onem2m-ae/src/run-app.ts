import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { AddressInfo } from 'node:net';
import { codecs, isName, NAME_RULE, quote, type RequestPrimitive, type ResponsePrimitive, Status } from '#core';
import {
  checkExposure,
  checkProxy,
  completeSettings,
  createLogger,
  flagOf,
  isInTheClear,
  isLoopback,
  type Listener,
  loadSecrets,
  type Poller,
  runProcess,
  type Setting,
  showsLoss,
  StartupError,
} from '#runtime';
import { Application } from './application.js';
import { hasStatus } from './client.js';
import { describe } from './lifecycle/session.js';
import { joinedSettings } from './joining.js';
import { serve } from './server/http-server.js';
import { fromHostOnly, hasCredentials, proofOfOwnCse } from './notifications/own-cse.js';
import { Pairing } from './server/pairing.js';
import { Polling } from './transports/polling.js';
import { type AppDefaults, type AppSettings, appSettings, type NetworkSettings, networkSettings } from './settings.js';
import { Supervisor } from './lifecycle/supervisor.js';
import { openTransport } from './transports/transport.js';
import { Web } from './server/web.js';

const RELEASE = '3';
const TIMEOUT_MS = 15_000;
const NO_CHANNELS = [
  Status.badRequest,
  Status.operationNotAllowed,
  Status.originatorHasNoPrivilege,
  Status.invalidChildResourceType,
  Status.notImplemented,
];

/** What an application is. `name`, `cse`, `format` and `port` are the defaults of the flags of those names. */
export interface AppDefinition<Extra = unknown> extends AppDefaults {
  /** The App-ID. One that no authority has registered starts with `N`. */
  readonly appId: string;
  /** For `--help`. */
  readonly description?: string;
  /** The labels of the AE's resource. */
  readonly labels?: readonly string[];
  /** Over HTTP it fetches its notifications from a pollingChannel, where the CSE has those, unless given `--poa`. */
  readonly polls?: boolean;
  /** Further flags: `{ interval: setting.integer('Seconds between readings', 10) }`. */
  readonly settings?: { readonly [K in keyof Extra]: Setting<Extra[K]> };
  /** Runs once, before the application listens or registers: the place for pages, routes and state. */
  readonly start?: (ae: Application<NoInfer<Extra>>) => unknown;
  /** Runs once, after everything else has stopped. */
  readonly stop?: () => unknown;
}

/** Runs after every registration, and again after it has failed, so it must be safe to repeat. */
export type SetUp<Extra = unknown> = (ae: Application<Extra>) => unknown;

export interface RunningApp<Extra = unknown> {
  readonly ae: Application<Extra>;
  /** Where it listens, if it does. */
  readonly url: string | undefined;
  /** Resolves once it is registered and set up. */
  whenReady(): Promise<void>;
  /** The registration and the resources stay on the CSE. */
  stop(): Promise<void>;
}

function definitionsOf<Extra>(definition: AppDefinition<Extra>): Record<string, Setting<unknown>> {
  const common = appSettings(definition);
  const taken = Object.keys(definition.settings ?? {}).find((key) => key === 'config' || Object.hasOwn(common, key));
  if (taken) throw new StartupError(`every application has --${flagOf(taken)}; give this setting another name`);
  if (!isName(definition.name)) throw new StartupError(`name must be ${NAME_RULE}, not ${quote(definition.name)}`);
  return { ...common, ...networkSettings, ...definition.settings };
}

/** Undefined for each whose name the application uses for a setting of its own. */
function networkSettingsIn(settings: AppSettings, own: object = {}): Partial<NetworkSettings> {
  const keys = Object.keys(networkSettings) as (keyof NetworkSettings)[];
  const values: AppSettings & Partial<NetworkSettings> = settings;
  return Object.fromEntries(keys.map((key) => [key, Object.hasOwn(own, key) ? undefined : values[key]]));
}

function withoutLogin(url: string): string {
  return url.replace(/\/\/[^/]*@/, '//');
}

async function launch<Extra>(
  definition: AppDefinition<Extra>,
  setUp: SetUp<Extra> | undefined,
  given: AppSettings & Extra,
  stopping?: AbortSignal,
): Promise<RunningApp<Extra>> {
  const network = networkSettingsIn(given, definition.settings);
  const settings = { ...given, ...(await joinedSettings(definition.name, given, network, stopping)) };
  const { cse, name, format, port } = settings;
  const secrets = loadSecrets({ ...settings, ...network });
  if (port !== undefined) checkExposure(settings, hasCredentials(secrets), '--token-file FILE');
  const { protocol, hostname, host } = new URL(cse);
  if (protocol.startsWith('mqtt') && !secrets.token && !settings.insecure && !isLoopback(hostname)) {
    throw new StartupError(
      `whoever may publish on ${host} could pose as the CSE; use a token (--token-file), or accept that with --insecure`,
    );
  }
  const log = createLogger(name, settings.logLevel);
  checkProxy(network.proxy, cse, log);
  const supervisor = new Supervisor(`C${name}`, log);
  const { id, inbox, stopSignal } = supervisor;
  setMaxListeners(0, stopSignal);
  if (secrets.token && isInTheClear(cse))
    log.warn('the token goes to the CSE unencrypted; use an https, mqtts or wss URL');
  const ownCseId = (): string => supervisor.registration.cseBase.csi;
  const receive = fromHostOnly(inbox.receive, ownCseId, log);
  const transport = await openTransport({
    url: cse,
    originator: id,
    receive,
    secrets,
    maxBody: settings.maxBody,
    isPatient: true,
    log,
  });
  const send = async (
    given: RequestPrimitive,
    limits: Parameters<Poller['send']>[1] = { timeoutMs: TIMEOUT_MS, signal: stopSignal },
  ): Promise<ResponsePrimitive> => {
    const request = { fr: id, rqi: randomUUID(), rvi: RELEASE, ...given };
    const response = await transport.send(cse, request, { format, ...limits });
    log.trace({ op: request.op, to: request.to, rqi: request.rqi, rsc: response.rsc }, 'request');
    return response;
  };
  const web = new Web();
  web.health(() => ({ name, ready: supervisor.ready }));
  const ae = new Application<Extra>({ settings, log, web, supervisor, send });
  const watch = showsLoss(cse) ? supervisor.watch : undefined;
  const prefersPolling = definition.polls === true && protocol.startsWith('http') && settings.poa.length === 0;
  const polling = settings.behindNat || prefersPolling ? new Polling(ae, send, receive, watch) : undefined;
  const needsPairing = port !== undefined && (settings.pair || !(settings.insecure || isLoopback(settings.host)));
  const pairing = needsPairing ? new Pairing(settings, log, () => web.endStreams()) : undefined;

  let listener: Listener | undefined;
  let ways: string[] | undefined;
  const release = async (): Promise<void> => {
    pairing?.close();
    web.endStreams();
    await Promise.all([listener?.close(), polling?.drained()]);
    await transport.close();
    await definition.stop?.();
  };
  try {
    await definition.start?.(ae);
    // The CA would make a browser ask for a certificate, and beside a token none is needed.
    const tls = { ...secrets, ca: secrets.token ? undefined : secrets.ca };
    const prove = settings.insecure ? undefined : proofOfOwnCse(secrets, ownCseId);
    if (port !== undefined)
      listener = await serve(web, receive, log, { ...settings, ...network, port }, { tls, prove, pairing });
    if (listener) pairing?.open(listener.url);
    const own = listener && { host: settings.host, port: (listener.server.address() as AddressInfo).port };
    if (!polling) ways = transport.reach ? await transport.reach(own) : listener && [listener.url];
  } catch (error) {
    await release();
    throw error;
  }
  if (listener) log.info({ url: listener.url }, 'listening');

  const poa = !ways ? null : settings.poa.length > 0 ? [...settings.poa] : ways.length > 0 ? ways : null;
  const lbl = definition.labels?.length ? [...definition.labels] : undefined;
  const csz = [codecs[format].mediaType];
  const attributes = { rn: name, api: definition.appId, lbl, rr: ways !== undefined, poa, csz, srv: [RELEASE] };
  const listen = async (address: string): Promise<void> => {
    const { session } = supervisor;
    supervisor.isPolling = false;
    try {
      await polling?.begin(session);
      supervisor.isPolling = polling !== undefined;
    } catch (error) {
      if (settings.behindNat || !hasStatus(error, ...NO_CHANNELS)) throw error;
      log.warn(describe(error), 'the CSE refuses a pollingChannel; for notifications, give --port and --poa');
    }
    if (watch && !supervisor.isPolling) session.run(watch.keep(send, address, session.signal));
  };
  const running = supervisor.run({
    client: ae,
    cse: withoutLogin(cse),
    attributes,
    isProved: hasCredentials(secrets),
    listen,
    setUp: () => ae.admitHostsAgain().then(() => setUp?.(ae)),
  });
  let stopped: Promise<void> | undefined;
  return {
    ae,
    url: listener?.url,
    whenReady: () => supervisor.whenReady(),
    stop(): Promise<void> {
      supervisor.stop();
      return (stopped ??= running.then(release));
    },
  };
}

/** Starts an application inside this process, as a test does. It registers in the background. */
export async function startApp<Extra = unknown>(
  definition: AppDefinition<Extra>,
  setUp?: SetUp<NoInfer<Extra>>,
  settings: Partial<AppSettings & NoInfer<Extra>> | Partial<AppSettings & NetworkSettings & NoInfer<Extra>> = {},
): Promise<RunningApp<Extra>> {
  return launch(definition, setUp, completeSettings(definitionsOf(definition), settings) as AppSettings & Extra);
}

/** Runs an application as this process: reads its flags, keeps it registered, and stops it on a signal. */
export function runApp<Extra = unknown>(
  definition: AppDefinition<Extra>,
  setUp?: SetUp<NoInfer<Extra>>,
): Promise<void> {
  const { name, description = `The oneM2M application ${definition.appId}` } = definition;
  return runProcess({ name, description, settings: definitionsOf(definition) }, (settings, stopping) =>
    launch(definition, setUp, settings as AppSettings & Extra, stopping),
  );
}
