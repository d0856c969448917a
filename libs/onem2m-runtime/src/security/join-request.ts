/** The one request of joining: `POST /join`. */
import { isRecord } from '#core';
import type { Secrets } from './secrets.js';
import { unreachable } from '../bindings/connections.js';
import { pause, systemClock } from '../clock.js';
import { httpAgents } from '../http-agents.js';
import type { Logger } from '../logger.js';
import { StartupError } from '../startup-error.js';

export interface JoinRequest {
  readonly code: string;
  /** The token that the sender has made for itself. With it, the request can be repeated. */
  readonly token?: string;
  /** What the sender is, and the ID that it wants. A code for another is refused, and stays valid. */
  readonly kind?: 'AE' | 'CSE';
  readonly id?: string;
}

/** The answer: the joiner's ID and token, and what the CSE is called. */
export interface Welcome {
  readonly id: string;
  readonly token: string;
  readonly cseId: string;
  readonly cseName: string;
  readonly spId: string;
}

const TIMEOUT_MS = 15_000;
/** A CSE opens its port a moment before it has its routes. */
const MOST_STRANGE_ANSWERS = 2;
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 30_000;

function fieldsOf(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

/** Waits for a CSE that is away or busy, as a device that boots before its network must. A refusal ends the start. */
export async function askToJoin(
  cse: string,
  request: JoinRequest,
  secrets: Secrets,
  { log, stopping }: { readonly log: Logger; readonly stopping?: AbortSignal },
): Promise<Welcome> {
  const { default: got } = await import('got');
  const { origin, pathname } = new URL(cse);
  const options = { agent: httpAgents(secrets), json: request, followRedirect: false, throwHttpErrors: false };
  let lastTrouble: string | undefined;
  let strangeAnswers = 0;
  for (let delay = FIRST_PAUSE_MS; ; delay = Math.min(2 * delay, LONGEST_PAUSE_MS)) {
    const answer = await got
      .post(`${origin}${pathname.replace(/\/$/, '')}/join`, {
        ...options,
        timeout: { request: TIMEOUT_MS },
        signal: stopping,
      })
      .catch((error: unknown) => unreachable(origin, error).message);
    let trouble: string;
    if (typeof answer === 'string') trouble = answer;
    else {
      const { id, token, cseId, cseName, spId, error } = fieldsOf(answer.body);
      const welcome = { id, token, cseId, cseName, spId };
      if (Object.values(welcome).every((each) => typeof each === 'string')) return welcome as Welcome;
      const unknown = `it answered with HTTP ${answer.statusCode}; is it a CSE of this kit, started with --credentials?`;
      trouble = typeof error === 'string' ? error : unknown;
      const isRefusal = answer.statusCode !== 429 && answer.statusCode < 500;
      if (isRefusal && (trouble === error || ++strangeAnswers > MOST_STRANGE_ANSWERS))
        throw new StartupError(`cannot join ${origin}: ${trouble}`);
    }
    if (!stopping) throw new StartupError(`cannot join: ${trouble}`);
    if (stopping.aborted) throw new StartupError('stopped before it had joined; the code can be used again');
    if (trouble !== lastTrouble) log.warn(`waiting to join: ${trouble}`);
    lastTrouble = trouble;
    await pause(systemClock, delay, stopping);
  }
}
