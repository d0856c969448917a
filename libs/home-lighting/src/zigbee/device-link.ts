/**
 * The talk with one device. Zigbee2MQTT queues every request for a device that does not answer, and withdraws none.
 * So a link has one request out at a time, holds only the newest command, and sends it once the device has answered.
 */
import { isRecord } from '#core';
import type { Message } from './attribute-output.js';
import type { Follower, Installation } from './installation.js';

/** How long a command's echo may take before the device is asked. With `optimistic: false` there is none. */
const ECHO_MS = 500;
/** For the answers to a question about several properties. */
const READ_MS = 1500;
const SILENT_MS = 5000;
/** Longer than one request stays in Zigbee2MQTT's queue: two attempts of 10 s. */
const QUEUED_MS = 25_000;
/** After so many unanswered questions the device has probably been switched off at the wall. */
const BRISK_PROBES = 10;
const SLOW_PROBE_MS = 300_000;
/** Someone who restores the power later than this does not expect an old command to run. */
const COMMAND_LIFE_MS = 300_000;
/** How long after a start, and after a rename, Zigbee2MQTT may publish its cache. */
const START_CACHE_MS = 30_000;
const RENAME_CACHE_MS = 2000;

export interface Target {
  readonly name: string;
  /** What stands before `/set` and `/get`. */
  readonly address: string;
  /** The properties that it can be asked for. The first serves to find out whether it is there. */
  readonly readable: readonly string[];
  /** `readable` is a guess, so commands cannot wait for an answer. */
  readonly isGuess?: boolean;
}

type Request =
  | { readonly kind: 'probe' }
  | { readonly kind: 'read'; missing: number }
  | { readonly kind: 'command'; readonly sent: Message; isChecked: boolean };

function shows(value: unknown, sent: unknown): boolean {
  if (!isRecord(sent)) return value === sent;
  return isRecord(value) && Object.entries(sent).every(([key, part]) => shows(value[key], part));
}

export class DeviceLink {
  /** What the device has said since the last outage. */
  state: Message = {};
  /** Whether `state` is all there is to know. Until then it may hold values from Zigbee2MQTT's cache. */
  isCurrent = false;
  /** It has left a request unanswered, and has not been heard since. */
  isSilent = false;
  readonly #installation: Installation;
  readonly #onChange: (message?: Message) => void;
  #target: Target;
  #unfollow: () => void;
  #isHeard = false;
  readonly #wanted = new Map<string, unknown>();
  #request?: Request;
  /** Those of the request that is out, or of the pause before a probe. */
  #timers: NodeJS.Timeout[] = [];
  #expiry?: NodeJS.Timeout;
  #unanswered = 0;
  /** Tells whether the next message comes from the cache. */
  #isCached?: (message: Message) => boolean;

  /** `onChange` is called when anything public may have changed, with the message if one was the cause. */
  constructor(installation: Installation, target: Target, onChange: (message?: Message) => void) {
    this.#installation = installation;
    this.#target = target;
    this.#onChange = onChange;
    this.#unfollow = installation.follow(target.name, this.#follower);
    installation.on('status', this.#onStatus);
    this.#expectCache();
    this.#next();
  }

  /** Zigbee2MQTT's own verdict can be hours old, so a device that is heard overrules it. */
  get isOffline(): boolean {
    return !this.#isHeard && this.#installation.isOffline(this.#target.name);
  }

  /** Whether a command for this property has yet to be carried out. */
  isPending(property: string): boolean {
    return this.#wanted.has(property);
  }

  /** The newest command for a property, or else its state. */
  expected(property: string): unknown {
    return this.#wanted.get(property) ?? this.state[property];
  }

  /** Replaces what is still waiting for the same properties. */
  command(changes: Message): void {
    for (const [property, value] of Object.entries(changes)) this.#wanted.set(property, value);
    clearTimeout(this.#expiry);
    this.#expiry = setTimeout(() => {
      this.#wanted.clear();
      this.#onChange();
    }, COMMAND_LIFE_MS).unref();
    const kind = this.#request?.kind;
    if (kind === 'read' || (kind === 'probe' && this.#target.isGuess)) this.#end();
    this.#next();
  }

  withdraw(property: string): void {
    this.#wanted.delete(property);
  }

  /** Asks the device again, unless a request is out. */
  ask(): void {
    if (this.#installation.isReady && !this.#request) this.#probe();
  }

  retarget(target: Target): void {
    const old = this.#target;
    this.#target = target;
    if (target.name !== old.name) {
      this.#unfollow();
      this.#unfollow = this.#installation.follow(target.name, this.#follower);
      const until = performance.now() + RENAME_CACHE_MS;
      if (!this.#isHeard) this.#isCached = () => performance.now() < until;
    }
    if (target.readable.join() === old.readable.join()) return;
    this.isCurrent = false;
    this.#next();
  }

  close(): void {
    this.#unfollow();
    this.#installation.off('status', this.#onStatus);
    clearTimeout(this.#expiry);
    this.#end();
  }

  readonly #follower: Follower = {
    onMessage: (message) => this.#hear(message),
    onAvailability: () => {
      if (!this.#installation.isOffline(this.#target.name)) return this.#isHeard ? undefined : this.#askAfresh();
      this.#isHeard = this.isCurrent = false;
      this.#advance();
    },
    onAnnounce: () => {
      this.#isCached = undefined;
      this.#askAfresh();
    },
  };

  readonly #onStatus = (): void => {
    if (!this.#installation.isReady) {
      this.#end();
      this.#isHeard = this.isCurrent = this.isSilent = false;
      this.#unanswered = 0;
      this.state = {};
      this.#expectCache();
    }
    this.#advance();
  };

  /** Zigbee2MQTT adds `linkquality` once it has heard the device, but people may filter that out of all messages. */
  #expectCache(): void {
    const until = performance.now() + START_CACHE_MS;
    this.#isCached = (message) => message.linkquality === undefined && performance.now() < until;
  }

  #askAfresh(): void {
    this.#end();
    this.#isHeard = this.isCurrent = false;
    this.#unanswered = 0;
    this.#advance();
  }

  #hear(message: Message): void {
    const request = this.#request;
    const isCached = this.#isCached?.(message);
    this.#isCached = undefined;
    // It may have been the answer after all, or the question came before Zigbee2MQTT took any.
    if (isCached) return request && !this.isSilent ? this.#askAfresh() : undefined;

    const wasSilent = this.isSilent;
    const { length } = this.#target.readable;
    this.state = { ...this.state, ...message };
    this.#isHeard = true;
    this.isSilent = false;
    this.#unanswered = 0;
    if (length === 0) this.isCurrent = true;
    if (request?.kind === 'command') {
      if (shows(message, request.sent)) this.#done(request.sent);
      // The command may have been lost, so it is sent again.
      else if (wasSilent) this.#end();
      else if (request.isChecked) this.#after(ECHO_MS, () => this.#acceptAnswer(request.sent));
    } else if (request?.kind !== 'read' || --request.missing === 0) {
      this.isCurrent ||= request?.kind === 'read' || (request !== undefined && length === 1);
      this.#end();
    }
    this.#advance(message);
  }

  #done(sent: Message): void {
    for (const [property, value] of Object.entries(sent))
      if (shows(this.#wanted.get(property), value)) this.#wanted.delete(property);
    this.#end();
  }

  /** Ends a command that had no echo. What the device says stands, even where it was sent something else. */
  #acceptAnswer(sent: Message): void {
    this.#done(sent);
    this.isCurrent = this.#target.readable.length === 0;
    this.#advance();
  }

  #advance(message?: Message): void {
    this.#next();
    this.#onChange(message);
  }

  #next(): void {
    if (!this.#installation.isReady || this.#request) return;
    const { readable, isGuess } = this.#target;
    if (this.#wanted.size > 0) return this.#isHeard || isGuess || !readable.length ? this.#send() : this.#probe();
    if (readable.length === 0 || this.isCurrent) return;
    if (this.#isHeard) return this.#read();
    if (this.#timers.length > 0) return;
    this.#after(this.#unanswered < BRISK_PROBES ? this.#installation.takeTurn() : SLOW_PROBE_MS, () => this.#probe());
  }

  #probe(): void {
    const { readable } = this.#target;
    if (readable.length === 0) return;
    this.#begin({ kind: 'probe' }, QUEUED_MS);
    this.#get(readable.slice(0, 1));
  }

  #read(): void {
    const { readable } = this.#target;
    this.#begin({ kind: 'read', missing: readable.length }, QUEUED_MS);
    this.#get(readable);
    this.#after(READ_MS, () => {
      this.#end();
      this.isCurrent = true;
      this.#advance();
    });
  }

  #send(): void {
    const { address, readable } = this.#target;
    const request: Request = { kind: 'command', sent: Object.fromEntries(this.#wanted), isChecked: false };
    this.#begin(request, QUEUED_MS * (this.#wanted.size + 1));
    this.#installation.publish(`${address}/set`, request.sent);
    this.#after(ECHO_MS, () => {
      request.isChecked = true;
      const property = readable.find((each) => each in request.sent) ?? readable[0];
      if (property !== undefined) this.#get([property]);
      // One that cannot be asked need not report what has not changed.
      else if (shows(this.state, request.sent)) this.#acceptAnswer(request.sent);
    });
  }

  #get(properties: readonly string[]): void {
    this.#installation.publish(`${this.#target.address}/get`, Object.fromEntries(properties.map((key) => [key, ''])));
  }

  #begin(request: Request, queuedMs: number): void {
    this.#end();
    this.#request = request;
    this.#after(SILENT_MS, () => {
      this.isSilent = true;
      this.#isHeard = this.isCurrent = false;
      this.#onChange();
    });
    this.#after(queuedMs, () => {
      this.#unanswered++;
      this.#end();
      this.#next();
    });
  }

  #after(milliseconds: number, act: () => void): void {
    this.#timers.push(setTimeout(act, milliseconds).unref());
  }

  #end(): void {
    for (const timer of this.#timers.splice(0)) clearTimeout(timer);
    this.#request = undefined;
  }
}
