/** An MN-CSE's heartbeat at its registrar, by which a phone learns within seconds that the home has lost power. */
import { errorResponse, messageOf, OneM2MError, Status } from '#core';
import { Backoff, dialWebSocket, pause, showsLoss, Wakeup } from '#runtime';
import type { Cse } from '../cse.js';
import { inTurn } from '../outbound/reachability.js';

/** A proxy on the way may refuse every WebSocket. */
const LONGEST_RETRY_MS = 30 * 60_000;
const STEADY_MS = 60_000;

/** Until the signal aborts. `onEnd` is called when a connection ends, which is often the first sign of a restart. */
export async function keepHeartbeat(cse: Cse, signal: AbortSignal, onEnd: () => void): Promise<void> {
  const { clock, log, settings } = cse;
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
        limits: { maxBody: settings.maxBody, maxDepth: 1, maxAnswerDepth: 1 },
        serve: () => Promise.resolve(errorResponse(new OneM2MError(Status.operationNotAllowed, 'heartbeats only'))),
      });
      const ended = new Wakeup();
      void link.closed.then(ended.wake);
      await ended.wait(clock, Infinity, signal);
      await link.close();
      if (!signal.aborted) onEnd();
    } catch (error) {
      log.debug(`the registrar gets no heartbeat: ${messageOf(error)}`);
    }
    if (clock.now() - started > STEADY_MS) backoff.reset();
    await pause(clock, backoff.next(), signal);
  }
}
