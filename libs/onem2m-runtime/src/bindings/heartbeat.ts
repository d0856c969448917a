/**
 * A power cut closes no connection, so an MN-CSE shows its registrar that it is there: with a pong that nobody asked
 * for (RFC 6455 5.5.3), over a WebSocket. That is a sixth of the bytes of an HTTP request.
 */
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import type { Clock } from '../clock.js';

/** In the handshake of such a connection. */
export const HEARTBEAT_HEADER = 'x-m2m-heartbeat';
const BEAT_MS = 5000;
const MISSED_MS = 6500;
/** Each false alarm makes phones look at the home, so a line that is late now and then gets more time, for a while. */
const EXTRA_MS = 10_000;
const MOST_EXTRA_MS = 30_000;
const FORGIVEN_EACH_BEAT_MS = 500;
const DEAD_MS = 60_000;

/** Returns a function that stops. */
export function sendHeartbeats(socket: WebSocket, clock: Clock): () => void {
  const beat = (): void => {
    socket.pong();
    cancel = clock.after(BEAT_MS, beat);
  };
  let cancel = clock.after(BEAT_MS, beat);
  return () => cancel();
}

/**
 * Calls `onSilence` when a beat is overdue, and ends a connection that stays silent. Any byte on the `stream` below
 * counts, since a beat may be queued behind a long message. Returns a function that stops.
 */
export function expectHeartbeats(socket: WebSocket, stream: Socket, clock: Clock, onSilence: () => void): () => void {
  let cancel = (): void => undefined;
  let extra = 0;
  const expect = (): void => {
    cancel();
    cancel = clock.after(MISSED_MS + extra, () => {
      // If this process was busy, the beat may lie unread.
      cancel = clock.after(1, () => {
        onSilence();
        extra = Math.min(extra + EXTRA_MS, MOST_EXTRA_MS);
        cancel = clock.after(DEAD_MS, () => socket.terminate());
      });
    });
  };
  socket.on('pong', () => (extra = Math.max(extra - FORGIVEN_EACH_BEAT_MS, 0)));
  stream.on('data', expect);
  expect();
  return () => {
    stream.off('data', expect);
    cancel();
  };
}
