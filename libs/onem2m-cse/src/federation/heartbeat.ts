/** An MN-CSE's heartbeat at its registrar, by which a phone learns within seconds that the home has lost power. */
import { errorResponse, messageOf, OneM2MError, Status } from '#core';
import { ACCEPT_PATIENCE_MS, Backoff, dialWebSocket, pause, showsLoss, Wakeup } from '#runtime';
import type { Cse } from '../cse.js';
import { inTurn } from '../outbound/reachability.js';
import { lifeline } from './lifeline.js';

/** A proxy on the way may refuse every WebSocket. */
const LONGEST_RETRY_MS = 30 * 60_000;
const STEADY_MS = 60_000;

interface Listeners {
  /** A connection has opened, or could not be opened. */
  readonly onDialled: () => void;
  /** A connection has ended, which is often the first sign of a restart. */
  readonly onEnd: () => void;
}

/** Until the signal aborts. */
export async function keepHeartbeat(cse: Cse, signal: AbortSignal, { onDialled, onEnd }: Listeners): Promise<void> {
  const { clock, log, settings } = cse;
  const line = lifeline(cse);
  const backoff = new Backoff(1000, LONGEST_RETRY_MS);
  while (!signal.aborted) {
    const url = inTurn(cse, cse.registrarId ?? '', settings.registrar).find(showsLoss);
    if (url === undefined) return;
    const started = clock.now();
    try {
      const link = await dialWebSocket(url.replace(/^http/i, 'ws'), {
        format: 'json',
        originator: cse.cseId,
        takesRequests: false,
        heartbeat: 'send',
        secrets: cse.security.secrets,
        clock,
        limits: { maxBody: settings.maxBody, maxDepth: 1, maxAnswerDepth: settings.maxNesting },
        patience: { timeoutMs: ACCEPT_PATIENCE_MS, signal },
        serve: () => Promise.resolve(errorResponse(new OneM2MError(Status.operationNotAllowed, 'heartbeats only'))),
      });
      if (settings.behindNat && /^https:/i.test(url)) line.link = link;
      onDialled();
      const ended = new Wakeup();
      void link.closed.then(ended.wake);
      await ended.wait(clock, Infinity, signal);
      [line.isCut, line.link] = [line.link !== undefined, undefined];
      await link.close();
      if (!signal.aborted) onEnd();
    } catch (error) {
      log.debug(`the registrar gets no heartbeat: ${messageOf(error)}`);
      onDialled();
    }
    if (clock.now() - started > STEADY_MS) backoff.reset();
    await pause(clock, backoff.next(), signal);
  }
}
