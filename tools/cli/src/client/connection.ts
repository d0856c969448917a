/** The flags and the connection that all client commands share. */
import { randomUUID } from 'node:crypto';
import { Client, openTransport } from '#ae';
import {
  errorResponse,
  formats,
  isSuccess,
  OneM2MError,
  parseAddress,
  pathToAddress,
  quote,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import {
  connectionSettings,
  gitBashHint,
  loadSecrets,
  proxySetting,
  type RequestHandler,
  setting,
  type SettingDefinitions,
  type SettingsOf,
} from '#runtime';
import { type CommandDefinition, print, runCommand } from '../command.js';
import { statusText } from './readable.js';
import { traceWire } from './wire.js';

const clientSettings = {
  cse: setting.url('The CSE to ask; the scheme chooses the binding', 'http://127.0.0.1:8080'),
  origin: setting.text('ID', "Who asks; the default is the demo's phone", 'Csmartphone_ae'),
  format: setting.choice('The format on the wire', formats, 'json'),
  release: setting.text('RVI', 'The release of the requests', '3'),
  timeout: setting.integer('How long to wait for each answer', 15_000, { min: 1, max: 2 ** 31 - 1, placeholder: 'MS' }),
  json: setting.toggle('Print JSON with short names, for scripts'),
  verbose: setting.toggle('Show each request and response on standard error'),
  ...connectionSettings,
  proxy: proxySetting,
};

export type ClientSettings = SettingsOf<typeof clientSettings>;

export const ADDRESS = "name/child, /cse-id/name/child or an HTTP URL; - stands for any CSEBase's name";

const NO_ANSWER = 3;
const NOTES = [
  'Exit code: 0 success, 1 bad usage, 3 no answer, and 4, 5 or 6 for a status of 4xxx, 5xxx or 6xxx.',
  'Each flag is also an environment variable: --origin is ONEM2M_ORIGIN.',
].join('\n');

export function exitCodeOf(status: number): number {
  return isSuccess(status) ? 0 : Math.min(Math.floor(status / 1000), 6);
}

/** The CSE did not answer, so there is no status. */
class NoAnswer extends Error {}

export interface Connection {
  readonly client: Client;
  /** The first operand, as a oneM2M address. */
  readonly address: string;
  /** Takes the requests that arrive over the connection itself. */
  readonly onRequest: (handler: RequestHandler) => void;
  /** The CSE's URL. */
  readonly url: string;
  readonly transport: Awaited<ReturnType<typeof openTransport>>;
}

/** An HTTP URL names both the CSE and the resource. */
function locate(operand: string, cse: string): { url: string; address: string } {
  if (!/^https?:\/\//i.test(operand)) return { url: cse, address: operand };
  const { origin, pathname, search, username } = new URL(operand);
  if (search || username) throw new Error('the URL must hold only a host and a path; --help lists the flags');
  return { url: origin, address: pathToAddress(pathname) || '-' };
}

function fail(error: unknown, json: boolean): never {
  if (error instanceof NoAnswer) process.exitCode = NO_ANSWER;
  if (!(error instanceof OneM2MError)) throw error;
  process.exitCode = exitCodeOf(error.status);
  if (json) print([JSON.stringify({ rsc: error.status, 'm2m:dbg': error.message })]);
  throw new Error(`${statusText(error.status)}: ${error.message}`);
}

/** Runs a command whose first operand is an address at a CSE. */
export function runClient<D extends SettingDefinitions>(
  definition: CommandDefinition<D>,
  run: (connection: Connection, settings: ClientSettings & SettingsOf<D>, operands: string[]) => Promise<void>,
): Promise<void> {
  const whole = { ...definition, settings: { ...definition.settings, ...clientSettings }, notes: NOTES };
  return runCommand(whole, async (given, [target = '-', ...operands]) => {
    const settings = given as ClientSettings & SettingsOf<D>;
    const { origin, format, release, timeout, verbose, json }: ClientSettings = settings;
    for (const value of [target, origin]) {
      const hint = gitBashHint(value);
      if (hint) throw new Error(`${quote(value)} is no oneM2M address${hint}`);
    }
    const { url, address } = locate(target, settings.cse);
    parseAddress(address);

    let receive: RequestHandler = ({ rqi }) =>
      Promise.resolve(errorResponse(new OneM2MError(Status.operationNotAllowed, 'this client takes no requests'), rqi));
    // The token in the environment belongs to --cse, and must not follow a pasted URL to another host.
    const isElsewhere = new URL(url).origin !== new URL(settings.cse).origin;
    const secrets = loadSecrets(isElsewhere ? { ...settings, token: undefined } : settings);
    const transport = await openTransport({
      url,
      secrets,
      originator: origin,
      isVisitor: !('takeOver' in settings && settings.takeOver),
      receive: (...args) => receive(...args),
    });
    const deliver = (request: RequestPrimitive): Promise<ResponsePrimitive> =>
      transport.send(url, request, { format, timeoutMs: timeout }).catch((error: unknown) => {
        const silent = [Status.targetNotReachable, Status.requestTimeout] as number[];
        if (!(error instanceof OneM2MError) || !silent.includes(error.status)) throw error;
        throw new NoAnswer(`${error.message}; check that a CSE runs there, or name another with --cse`);
      });
    const send = verbose ? traceWire(deliver, url, format) : deliver;
    const client = new Client((request) => send({ fr: origin, rqi: randomUUID(), rvi: release, ...request }));
    try {
      await run({ client, address, url, transport, onRequest: (handler) => (receive = handler) }, settings, operands);
    } catch (error) {
      fail(error, json);
    } finally {
      await transport.close();
    }
  });
}
