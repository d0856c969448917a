import { Agent, fetch, type RequestInit, type Response } from 'undici';
import type { PlannedProcess } from './plan.js';

const agents = new Map<string | undefined, Agent>();

/** Every request from the demo to one of its processes, with what the plan says that takes. */
export function call(
  { url, access }: PlannedProcess,
  path: string,
  init: Omit<RequestInit, 'headers'> = {},
): Promise<Response> {
  const ca = access?.ca;
  // A stream of events may be quiet for long.
  const dispatcher = agents.get(ca) ?? new Agent({ connect: { ca }, bodyTimeout: 0 });
  agents.set(ca, dispatcher);
  const headers = {
    ...(access?.token && { Authorization: `Bearer ${access.token}` }),
    ...(init.body && { 'Content-Type': 'application/json' }),
  };
  return fetch(`${url}${path}`, { ...init, headers, dispatcher });
}
