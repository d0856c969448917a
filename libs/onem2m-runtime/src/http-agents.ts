import { type AgentOptions, Agent as HttpAgent, type ClientRequestArgs } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import type { Socket } from 'node:net';
import { connectThrough } from './proxy.js';
import { type Secrets, tlsClientOptions } from './security/secrets.js';

/** Node's agents for the CSE that a process was given: with its certificate and CA, and through its proxy. */
export function httpAgents(secrets: Secrets, pool: AgentOptions = {}): { http: HttpAgent; https: HttpsAgent } {
  const agents = { http: new HttpAgent(pool), https: new HttpsAgent({ ...pool, ...tlsClientOptions(secrets) }) };
  const { proxy } = secrets;
  if (!proxy) return agents;
  for (const agent of Object.values(agents)) {
    const createConnection = (
      { host, port }: ClientRequestArgs,
      done: (error: unknown, socket?: Socket) => void,
    ): void => {
      const destination = { host: host ?? '', port: Number(port), isTls: agent === agents.https };
      connectThrough(proxy, destination, secrets).then((socket) => done(null, socket), done);
    };
    Object.assign(agent, { createConnection });
  }
  return agents;
}
