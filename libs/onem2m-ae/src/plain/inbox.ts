/** A WebSocket to which the CSE has given a URL of its own, so that a subscription can notify it. */
import {
  BEARER_SUBPROTOCOL,
  INBOX_SUBPROTOCOL,
  isRecord,
  type Notification,
  OneM2MError,
  parseTimestamp,
  type RequestPrimitive,
  Status,
} from '#core/portable';
import type { Endpoint } from './endpoint.js';
import { openSocket } from './platform.js';

export interface Inbox {
  /** For `nu`. */
  readonly url: string;
  readonly closed: Promise<void>;
  /** The time by the CSE's clock, which a phone's may be far from. */
  now(): number;
  close(): void;
}

function requestIn(data: unknown): RequestPrimitive | undefined {
  try {
    const message: unknown = JSON.parse(String(data));
    return isRecord(message) && typeof message.to === 'string' ? (message as unknown as RequestPrimitive) : undefined;
  } catch {
    return undefined;
  }
}

/** `take` resolves with whether the notification was meant for this inbox. */
export async function openInbox(
  endpoint: Endpoint,
  take: (notification: Notification) => Promise<boolean>,
): Promise<Inbox> {
  const { url, token, timeout } = endpoint;
  const offers = ['oneM2M.json', INBOX_SUBPROTOCOL];
  if (token)
    offers.push(BEARER_SUBPROTOCOL + btoa(token).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', ''));
  const socket = await openSocket(url.replace(/^http/, 'ws'), offers, endpoint);
  let close = (): void => undefined;
  const closed = new Promise<void>((resolve) => {
    // Over a dead network the close event comes late.
    close = () => resolve(socket.close());
    socket.addEventListener('close', resolve);
    socket.addEventListener('error', () => resolve());
  });
  const timer = setTimeout(close, timeout);
  return new Promise<Inbox>((resolve, reject) => {
    let isGreeted = false;
    const answer = async ({ to, ot = '', rqi, rvi, pc }: RequestPrimitive): Promise<void> => {
      const notification = pc?.['m2m:sgn'];
      let isTaken = true;
      if (isGreeted) isTaken = isRecord(notification) && (await take(notification));
      else {
        isGreeted = true;
        const lead = (parseTimestamp(ot) ?? Date.now()) - Date.now();
        resolve({ url: to, closed, close, now: () => Date.now() + lead });
      }
      socket.send(JSON.stringify({ rsc: isTaken ? Status.ok : Status.notFound, rqi, rvi }));
    };
    socket.addEventListener('message', ({ data }) => {
      const request = requestIn(data);
      if (request) answer(request).catch(close);
    });
    const message = `${url} opened no WebSocket for a watch; it must be a CSE of onem2m-kit, and a proxy must pass WebSockets`;
    void closed.then(() => reject(new OneM2MError(Status.targetNotReachable, message)));
  }).finally(() => clearTimeout(timer));
}
