import { type Flags, freeOffset, type Sandbox } from './support/index.js';

export const DEMO_PORTS = { phone: 3000, inCse: 8080, mnCse: 8081, frontPage: 8082, light1: 9091, light2: 9092 };

/** `onem2m demo` on free ports, once it is ready. `at` gives the address that stands for a default port. */
export async function startDemo(sandbox: Sandbox, flags: Flags = {}) {
  const offset = await freeOffset(Object.values(DEMO_PORTS));
  const demo = sandbox.launch('demo', { 'port-offset': offset, ...flags });
  await demo.untilLine(/^The home is ready/);
  return { demo, at: (port: number) => ({ url: `http://127.0.0.1:${port + offset}` }) };
}

export type RunningDemo = Awaited<ReturnType<typeof startDemo>>;
