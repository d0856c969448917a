import { readFileSync } from 'node:fs';
import { Agent, fetch } from 'undici';
import { type Flags, freeOffset, type Sandbox } from './index.js';

export const DEMO_PORTS = {
  phone: 3000,
  inCse: 8080,
  mnCse: 8081,
  inBroker: 8083,
  mnBroker: 8084,
  frontPage: 8082,
  simulator: 8085,
  light1: 9091,
  light2: 9092,
};

/** `onem2m demo` on free ports, once it is ready. `at` gives the address that stands for a default port. */
export async function startDemo(sandbox: Sandbox, flags: Flags = {}) {
  const offset = await freeOffset(Object.values(DEMO_PORTS));
  const demo = sandbox.launch('demo', { 'port-offset': offset, ...flags });
  await demo.untilLine(/^The home is ready/);
  const ca = flags.secure ? readFileSync(sandbox.path('data/secrets/ca.pem')) : undefined;
  const dispatcher = new Agent({ connect: { ca } });
  /** A GET to a CSE or a light, over verified TLS if the demo is secure. */
  const get = (port: number, path: string, headers = {}) =>
    fetch(`http${ca ? 's' : ''}://127.0.0.1:${port + offset}${path}`, { dispatcher, headers });
  return { demo, get, at: (port: number) => ({ url: `http://127.0.0.1:${port + offset}` }) };
}

export type RunningDemo = Awaited<ReturnType<typeof startDemo>>;
