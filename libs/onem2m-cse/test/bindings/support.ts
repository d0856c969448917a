// CSEs on every binding, and clients and brokers that are not ours.
import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync, type IClientOptions } from 'mqtt';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { freePort } from '#testing/ports.js';
import { findMosquitto } from '#build/system.mjs';
import { need } from '#testing/needs.js';
import { ADMIN, scratchFolder, type TestCse } from '../support/cse.js';

export const EVERY_PORT = { mqttPort: 0, coapPort: 0 };

export function urlOf({ urls }: Pick<TestCse, 'urls'>, binding: string) {
  return urls.find((url) => url.startsWith(binding))!;
}

export const primitive = (op: number, to: string, more: object = {}) => ({
  op,
  to,
  fr: ADMIN,
  rqi: randomUUID(),
  rvi: '3',
  ...more,
});
export const instance = (con: unknown, more: object = {}) =>
  primitive(1, 'server/box', { ty: 4, pc: { 'm2m:cin': { con } }, ...more });
export const registration = (rn: string, more: object = {}) => ({
  ty: 2,
  pc: { 'm2m:ae': { rn, api: 'Ntest', rr: true, srv: ['3'], ...more } },
});

function inbox<T>() {
  const all: T[] = [];
  let taken = 0;
  return {
    all,
    async next() {
      await expect.poll(() => all.length, { interval: 2 }).toBeGreaterThan(taken);
      return all[taken++];
    },
  };
}

const parsed = (bytes: unknown) => (String(bytes).startsWith('{') ? JSON.parse(String(bytes)) : String(bytes));

export async function mqttClient(url: string, filters: string[], options: IClientOptions = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 0, ...options }, false);
  onTestFinished(() => void client.end(true));
  const messages = inbox<{ topic: string; body: any }>();
  client.on('message', (topic, payload) => messages.all.push({ topic, body: parsed(payload) }));
  if (filters.length > 0) await client.subscribeAsync(filters, { qos: 1 });
  const publish = (topic: string, body: unknown, more = {}) =>
    void client.publish(topic, typeof body === 'string' ? body : JSON.stringify(body), { qos: 1, ...more });
  return {
    ...messages,
    client,
    publish,
    ask: (...message: Parameters<typeof publish>) => (publish(...message), messages.next()),
    mayHear: (filter: string) =>
      client.subscribeAsync(filter).then(
        () => true,
        () => false,
      ),
  };
}

export async function wsClient(url: string, protocols: string[] = ['oneM2M.json'], options: object = {}) {
  const socket = new WebSocket(url, protocols, options);
  const messages = inbox<any>();
  socket.on('message', (data, isBinary) => messages.all.push(isBinary ? data : parsed(data)));
  await once(socket, 'open');
  onTestFinished(() => socket.terminate());
  const send = (body: unknown) =>
    socket.send(typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body));
  return { ...messages, socket, send, ask: (body: unknown) => (send(body), messages.next()) };
}

export function mosquittoTool(name: string) {
  need('mosquitto');
  return findMosquitto(name)!;
}

export function run(program: string, ...words: string[]) {
  return new Promise<string>((resolve) =>
    execFile(program, words, { timeout: 30_000 }, (_error, out, err) => resolve(out + err)),
  );
}

/** Debian's Mosquitto, without persistence, with a WebSocket listener beside the plain one. */
export async function mosquitto() {
  const program = mosquittoTool('mosquitto');
  const [port, wsPort] = [await freePort(), await freePort()];
  const config = join(scratchFolder(), 'mosquitto.conf');
  const lines = [
    `listener ${port} 127.0.0.1`,
    `listener ${wsPort} 127.0.0.1`,
    'protocol websockets',
    'socket_domain ipv4',
  ];
  writeFileSync(config, `allow_anonymous true\nset_tcp_nodelay true\n${lines.join('\n')}\n`);
  let child: ReturnType<typeof spawn> | undefined;
  let log = '';
  const stop = async () => void (child?.kill('SIGKILL') && (await once(child, 'close')));
  const start = async () => {
    child = spawn(program, ['-c', config], { stdio: ['ignore', 'ignore', 'pipe'] });
    log = '';
    child.stderr!.on('data', (chunk) => (log += chunk));
    await expect.poll(() => log).toContain('running');
  };
  onTestFinished(stop);
  await start();
  return { port, url: `mqtt://127.0.0.1:${port}`, wsUrl: `ws://127.0.0.1:${wsPort}/mqtt`, start, stop, log: () => log };
}
