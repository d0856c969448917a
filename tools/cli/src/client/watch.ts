/** `onem2m watch`: a subscription that lasts as long as the command. */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { type Client, hasStatus, serve, Web } from '#ae';
import {
  errorResponse,
  EventType,
  formatTimestamp,
  isRecord,
  messageOf,
  type Notification,
  OneM2MError,
  Status,
} from '#core';
import {
  checkExposure,
  serverSettings,
  commonSettings,
  createLogger,
  pause,
  type RequestHandler,
  setting,
  systemClock,
} from '#runtime';
import { interruption, print } from '../command.js';
import { ADDRESS, type Connection, runClient } from './connection.js';
import { readable, scalar, typeName } from './readable.js';

/** The subscription expires by itself unless renewed, so even a command that is killed leaves nothing for long. */
const LEASE_MS = 600_000;
const RENEW_MS = 30_000;

const EVENTS = new Map<string, number>([
  ['updated', EventType.updated],
  ['deleted', EventType.deleted],
  ['child-created', EventType.childCreated],
  ['child-deleted', EventType.childDeleted],
]);

function describe({ nev }: Notification): string[] {
  const event = [...EVENTS].find(([, type]) => type === nev?.net)?.[0] ?? 'event';
  const [[root = '', resource] = []] = Object.entries(nev?.rep ?? {});
  const start = `${new Date().toTimeString().slice(0, 8)} ${event}`;
  if (!isRecord(resource)) return [start];
  if ('con' in resource) return [`${start} ${typeName(root)} ${scalar(resource.con)}`];
  const [heading, ...rest] = readable({ [root]: resource });
  return [`${start} ${heading}`, ...rest];
}

const lease = (): string => formatTimestamp(Date.now() + LEASE_MS);

/** Resolves when the signal aborts. An outage of the CSE is waited out; a subscription that has gone is an error. */
async function renew(client: Client, subscription: string, signal: AbortSignal): Promise<void> {
  for (;;) {
    await pause(systemClock, RENEW_MS, signal);
    if (signal.aborted) return;
    await client.update('m2m:sub', subscription, { et: lease() }).catch((error: unknown) => {
      if (hasStatus(error, Status.notFound)) throw new OneM2MError(Status.notFound, 'the subscription has gone');
      print([`cannot renew the subscription: ${messageOf(error)}`], process.stderr);
    });
  }
}

interface WayBack {
  readonly nu: string[];
  close?(): Promise<void>;
}

/** Where the CSE is to send notifications: a port that speaks the binding of `--cse`, or the connection itself. */
async function openWayBack(
  { url, transport }: Connection,
  receive: RequestHandler,
  settings: Parameters<typeof serve>[3] & { takeOver: boolean; origin: string; poa: readonly string[] },
): Promise<WayBack> {
  if (settings.takeOver) {
    if (/^(ws|mqtt)s?:/i.test(url)) return { nu: [settings.origin] };
    throw new Error('--take-over needs a connection; give --cse a ws or mqtt URL');
  }
  checkExposure(settings, false, 'watch takes none, so prefer --take-over, or a tunnel and --poa');
  const named = (own: string[]): string[] => (settings.poa.length > 0 ? [...settings.poa] : own);
  if (/^coap:/i.test(url)) return { nu: named((await transport.reach?.(settings)) ?? []) };
  const listener = await serve(new Web(), receive, createLogger('watch', 'silent'), settings);
  return { nu: named([listener.url]), close: () => listener.close() };
}

export function watch(): Promise<void> {
  const { host, port, poa } = commonSettings(0);
  const names = [...EVENTS.keys()];
  const rule = { test: (name: string): boolean => EVENTS.has(name), expected: `one of ${names.join(', ')}` };
  return runClient(
    {
      name: 'watch',
      description: 'Subscribes to a resource and prints its notifications, until Ctrl-C removes the subscription',
      operands: { '<ADDRESS>': ADDRESS },
      settings: {
        event: setting.many(
          setting.text('EVENT', `Of ${names.join(', ')}; without this, all but the last`, undefined, rule),
        ),
        count: setting.integer('End after so many notifications', undefined, { min: 1 }),
        takeOver: setting.toggle(
          "Over ws or mqtt, take the notifications of --origin's AE on this connection; it needs no port",
        ),
        host,
        port,
        poa,
        insecure: serverSettings.insecure,
      },
      examples: ['/mn-cse/home_gateway/light_ae1/light', '/mn-cse/home_gateway/light_ae1/light --count 1 --json'],
    },
    async (connection, settings) => {
      const { client, address, onRequest } = connection;
      const rn = `watch-${randomUUID().slice(0, 8)}`;
      let created: Promise<{ ri: string } | undefined> | undefined;
      const interrupted = interruption();
      const finished = new AbortController();
      const ending = AbortSignal.any([interrupted, finished.signal]);
      let left = settings.count ?? Infinity;
      const take = (notification: Notification): void => {
        if (notification.vrq || ending.aborted) return;
        if (!notification.sud) print(settings.json ? [JSON.stringify(notification)] : describe(notification));
        if (notification.sud || notification.nev?.net === EventType.deleted || --left === 0) finished.abort();
      };
      const receive: RequestHandler = async ({ pc = {}, rqi, rvi }) => {
        const batch = pc['m2m:agn'];
        const notifications = [(isRecord(batch) ? batch : pc)['m2m:sgn']].flat();
        const refusal = new OneM2MError(Status.badRequest, 'this client takes notifications only');
        if (!notifications.every(isRecord)) return errorResponse(refusal, rqi);
        if (settings.takeOver) {
          const own = [rn, (await created)?.ri];
          // What is owed to the application itself must stay in the CSE's outbox.
          const absent = new OneM2MError(Status.targetNotReachable, '"onem2m watch" has taken this connection over');
          if (!notifications.every(({ sur }) => own.includes(String(sur).split('/').at(-1))))
            return errorResponse(absent, rqi);
        }
        notifications.forEach(take);
        return { rsc: Status.ok, rqi, rvi };
      };
      onRequest(receive);
      const wayBack = await openWayBack(connection, receive, settings);

      const subscription = `${address.replace(/\/$/, '')}/${rn}`;
      const events = settings.event.length > 0 ? settings.event : names.slice(0, -1);
      const net = events.flatMap((name) => EVENTS.get(name) ?? []);
      // Without an answer the subscription may exist all the same; only a refusal says that it does not.
      let refused = false;
      try {
        const creation = client.create('m2m:sub', address, { rn, et: lease(), enc: { net }, nu: wayBack.nu });
        created = creation.catch(() => undefined);
        await creation.catch((error: unknown) => {
          refused = error instanceof OneM2MError && error.status !== Status.requestTimeout;
          throw error;
        });
        print([`Watching ${address} as ${rn}. Ctrl-C ends it.`], process.stderr);
        if (!ending.aborted) await Promise.race([once(ending, 'abort'), renew(client, subscription, ending)]);
      } finally {
        finished.abort();
        const removal = refused ? Promise.resolve() : client.delete(subscription);
        await removal.catch((error: unknown) => {
          if (hasStatus(error, Status.notFound)) return;
          const fate = `${subscription} expires within ${LEASE_MS / 60_000} minutes if it exists`;
          print([`cannot remove the subscription (${messageOf(error)}); ${fate}`], process.stderr);
          process.exitCode ||= 3;
        });
        await wayBack.close?.();
      }
    },
  );
}
