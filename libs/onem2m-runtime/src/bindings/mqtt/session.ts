/** Requests and responses over the topics of one broker (TS-0010 6.4), whoever holds the connection. */
import { createHash, randomUUID } from 'node:crypto';
import {
  ANY_CSE,
  checkTopic,
  errorResponse,
  formatTopic,
  isSuccess,
  type Limits,
  OneM2MError,
  Operation,
  parseTopic,
  type Payload,
  readPrimitive,
  type ReceivedRequest,
  type RequestPrimitive,
  type ResponsePrimitive,
  sniffFormat,
  Status,
  type Topic,
  wantsNoResponse,
  writeRequest,
  writeResponse,
} from '#core';
import { pause, systemClock } from '../../clock.js';
import { Recent } from '../../recent.js';
import type { SendOptions } from '../../transport.js';
import { unanswered, UnderWay } from '../connections.js';
import { Expiry } from './expiry.js';
import { Pending, REPEAT_BYTES, REPEAT_MS } from '../pending.js';
import { writeInSlices } from '../write-in-slices.js';

export interface Publication {
  readonly topic: string;
  readonly payload: Buffer;
  readonly qos: number;
  readonly dup: boolean;
}

/** At QoS 1. It is repeated after an outage for as long as `isWanted` says so. */
export type Publish = (topic: string, payload: string | Buffer, isWanted: () => boolean) => Promise<void>;

/** Never rejects. Undefined leaves the request unanswered. `bytes` is the size of its message. */
export type ServeTopic = (
  received: ReceivedRequest,
  topic: Topic,
  bytes: number,
) => Promise<ResponsePrimitive | undefined>;

export interface SessionOptions {
  /** This party's name in topics. */
  readonly name: string;
  readonly prefix: string;
  readonly limits: Limits;
  readonly publish: Publish;
}

interface Served {
  readonly digest: string;
  readonly outages: number;
  /** Undefined while the request is under way, and where it wants none. */
  readonly answer?: Payload;
}

/** From this length on, an `rqi` is taken for a generated one, such as a UUID. */
const UNIQUE_LENGTH = 16;
const SERVED_BYTES = 256;
const ROLL_CALL_MS = 2000;
const LATECOMERS_MS = 200;

export function payloadOf({ bytes }: Payload): string | Buffer {
  return typeof bytes === 'string' ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function sizeOf({ answer }: Served): number {
  const { bytes = '' } = answer ?? {};
  return SERVED_BYTES + (typeof bytes === 'string' ? 2 * bytes.length : bytes.buffer.byteLength);
}

export class MqttSession {
  /** Another spelling of this party's name, under which it takes requests too. */
  alias?: string;
  readonly #options: SessionOptions;
  readonly #pending = new Pending(REPEAT_BYTES);
  readonly #expiry = new Expiry();
  readonly #underWay = new UnderWay();
  readonly #served = new Recent<Served>(REPEAT_MS, REPEAT_BYTES);
  readonly #rollCalls = new Map<string, Set<string>>();
  #outages = 0;

  constructor(options: SessionOptions) {
    this.#options = options;
  }

  send(receiver: string, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive> {
    return this.#expiry.send(receiver, request, options.timeoutMs, (stamped, timeoutMs) =>
      this.#pending.exchange(receiver, stamped, { timeoutMs, signal: options.signal }, (unique, isAwaited) =>
        this.#publishRequest(receiver, unique, options, isAwaited),
      ),
    );
  }

  /** The names of the CSEs of this kit that listen on the broker. */
  async rollCall(options: SendOptions): Promise<string[]> {
    const [rqi, names] = [randomUUID(), new Set<string>()];
    const deadline = Date.now() + Math.min(options.timeoutMs, ROLL_CALL_MS);
    const isOpen = (): boolean => names.size === 0 && Date.now() < deadline && !options.signal?.aborted;
    this.#rollCalls.set(rqi, names);
    try {
      await this.#publishRequest(
        ANY_CSE,
        { op: Operation.retrieve, to: '-', fr: this.#options.name, rqi },
        options,
        isOpen,
      );
      while (isOpen()) await pause(systemClock, 10);
      await pause(systemClock, LATECOMERS_MS, options.signal);
      return [...names].sort();
    } finally {
      this.#rollCalls.delete(rqi);
    }
  }

  take(publication: Publication, serve?: ServeTopic): void {
    const { name, prefix, limits } = this.#options;
    const topic = parseTopic(publication.topic, prefix);
    if (!topic) return;
    const isRequest = topic.kind.endsWith('req');
    if (isRequest ? !serve : topic.originator !== name) return;
    const { payload } = publication;
    const received = readPrimitive(
      payload,
      topic.format ?? sniffFormat(payload),
      limits,
      isRequest ? 'request' : 'response',
    );
    if ('rsc' in received) {
      this.#rollCalls.get(received.rqi ?? '')?.add(topic.receiver);
      this.#pending.settle(topic.receiver, received);
    } else if (topic.receiver !== name && topic.receiver !== this.alias)
      this.#underWay.track(this.#redirect(received, topic));
    else if (serve) this.#underWay.track(this.#serveOnce(publication, received, topic, serve));
  }

  /** The connection to the broker was lost and is back. */
  resume(): void {
    this.#outages++;
    this.#pending.repeatRetrieves();
  }

  /** For whoever knows that a receiver has left the broker. */
  giveUpOn(receiver: string): void {
    this.#pending.fail(unanswered(receiver, 'left the broker before it answered'), receiver);
  }

  async end(): Promise<void> {
    await this.#underWay.finish();
    this.#pending.fail(new OneM2MError(Status.requestTimeout, 'no answer had come when this process stopped'));
  }

  async #publishRequest(
    receiver: string,
    request: RequestPrimitive,
    { format }: SendOptions,
    isWanted: () => boolean,
  ): Promise<void> {
    const { name, prefix, limits, publish } = this.#options;
    const payload = writeRequest(request, format, limits.model);
    const topic = formatTopic({ kind: 'req', originator: name, receiver, format: payload.format }, prefix);
    await publish(checkTopic(topic), payloadOf(payload), isWanted);
  }

  #answer(topic: Topic, payload: Payload): Promise<void> {
    const { prefix, publish } = this.#options;
    const kind = topic.kind === 'req' ? 'resp' : 'reg_resp';
    const deadline = Date.now() + REPEAT_MS;
    const name = formatTopic({ ...topic, kind, format: topic.format && payload.format }, prefix);
    return publish(name, payloadOf(payload), () => Date.now() < deadline);
  }

  /** Answers a roll call, or a request for a receiver that is not on this party's own broker. Nothing is run. */
  #redirect(received: ReceivedRequest, topic: Topic): Promise<void> {
    const { name } = this.#options;
    const refusal = new OneM2MError(Status.notFound, `the CSE here is ${name}; name that as the topic's receiver`);
    const receiver = topic.receiver === ANY_CSE ? name : topic.receiver;
    return this.#answer({ ...topic, receiver }, writeResponse(errorResponse(refusal), received));
  }

  /** QoS 1 may bring a request twice. A repeat has the same topic and bytes as the last with its `rqi`. */
  async #serveOnce(
    { payload, qos, dup }: Publication,
    received: ReceivedRequest,
    topic: Topic,
    serve: ServeTopic,
  ): Promise<void> {
    const { request } = received;
    const key = qos === 1 && request ? `${topic.kind} ${topic.originator} ${request.rqi?.slice(0, 256)}` : undefined;
    const served = { digest: key ? createHash('sha256').update(payload).digest('base64') : '', outages: this.#outages };
    const earlier = key === undefined ? undefined : this.#served.get(key);
    // Many devices use one rqi for everything, so for a short one it takes a sign that MQTT repeated.
    const hasOwnId = (request?.rqi?.length ?? 0) >= UNIQUE_LENGTH && /^[3-9]/.test(request?.rvi ?? '');
    if (earlier?.digest === served.digest && (hasOwnId || dup || earlier.outages !== served.outages)) {
      return earlier.answer && this.#answer(topic, earlier.answer);
    }
    if (key) this.#served.set(key, served, sizeOf(served));
    const { ending } = this.#underWay;
    const response = ending
      ? { ...errorResponse(ending), rvi: request?.rvi }
      : await serve(received, topic, payload.length);
    const isSilent = !response || (request && wantsNoResponse(request));
    const { model } = this.#options.limits;
    const answer = isSilent
      ? undefined
      : await writeInSlices(response, (encode) => writeResponse(response, received, model, encode));
    if (key && this.#served.get(key) === served) {
      // What failed or only read has changed nothing, and may run again.
      const hasChanged = response && isSuccess(response.rsc) && request?.op !== Operation.retrieve;
      const done = { ...served, answer };
      if (hasChanged) this.#served.set(key, done, sizeOf(done));
      else this.#served.delete(key);
    }
    if (answer) await this.#answer(topic, answer);
  }
}
