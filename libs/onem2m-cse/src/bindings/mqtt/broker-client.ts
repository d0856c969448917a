/** One client of the embedded broker, and the topics that are its own (TS-0010 7.4). */
import { ANY_CSE, parseTopic, topicNameOf } from '#core';
import type { Cse } from '../../cse.js';
import type { Presented } from '../../security/credentials.js';
import { isCse } from '../serve.js';
import { nameOf, shortName } from './originator.js';

const MOST_NAMES = 256;
/** Enough for four filters under each name. */
const MOST_FILTER_BYTES = 2 * 1024 * 1024;

/** The broker keeps a node for each level. */
const sizeOf = (filter: string): number => 2 * filter.length + 256 * filter.split('/').length;

/** With `--open-broker`: whether a topic or a filter keeps clear of oneM2M's topics and of the broker's own. */
export function isOpenTopic({ settings }: Cse, topic: string): boolean {
  return settings.openBroker && !/^(\$|#|\+?\/(oneM2M|\+|#)(\/|$))/.test(topic);
}

/**
 * With credentials a client has the name that its credential proves. Without them it has the one in its client
 * ID (TS-0010 6.3.2) or else the first that it uses, and each AE-ID that the CSE assigns to it.
 */
export class Guest {
  readonly isCse: boolean;
  readonly #cse: Cse;
  readonly #presented: Presented;
  readonly #names = new Set<string>();
  readonly #filters = new Set<string>();
  #filterBytes = 0;
  /** The name under which it registers for the first time. */
  #credentialId?: string;

  /** Throws when the client may not connect. */
  constructor(cse: Cse, clientId: string, presented: Presented) {
    this.#cse = cse;
    this.#presented = presented;
    const identity = this.identity();
    const [, kind, claimed] = /^([AC])::(.+?)(?:::.*)?$/.exec(clientId) ?? [];
    const name = identity ? nameOf(cse, identity) : claimed && shortName(cse, topicNameOf(claimed));
    if (name === cse.baseId) throw new Error(`${name} is this CSE's own name`);
    if (name) this.#names.add(name);
    if (identity) this.#credentialId = name;
    this.isCse = identity ? isCse(cse, identity) : kind === 'C';
  }

  /** Asked anew for each message, so that a revocation applies at once. */
  identity(): string | undefined {
    return this.#cse.security.credentials?.identify(this.#presented);
  }

  isValid(): boolean {
    try {
      this.identity();
      return true;
    } catch {
      return false;
    }
  }

  wasAssigned(aeId: string): void {
    if (!this.#cse.security.credentials && this.#names.size < MOST_NAMES) this.#names.add(topicNameOf(aeId));
  }

  /** Whether the filter is granted. */
  subscribe(filter: string): boolean {
    if (this.#filters.has(filter)) return true;
    if (this.#filterBytes + sizeOf(filter) > MOST_FILTER_BYTES || !this.#mayHear(filter)) return false;
    this.#filters.add(filter);
    this.#filterBytes += sizeOf(filter);
    return true;
  }

  unsubscribed(filter: string): void {
    if (this.#filters.delete(filter)) this.#filterBytes -= sizeOf(filter);
  }

  mayPublish(name: string): boolean {
    if (isOpenTopic(this.#cse, name)) return true;
    const topic = this.isValid() ? parseTopic(name) : undefined;
    if (topic?.kind === 'reg_req') return this.#registersAs(topic.originator);
    if (topic?.kind === 'req') return this.#owns(topic.originator);
    return topic?.kind === 'resp' && topic.originator === this.#cse.baseId && this.#owns(topic.receiver);
  }

  #mayHear(filter: string): boolean {
    if (isOpenTopic(this.#cse, filter)) return true;
    const [empty, root, kind, first = '', second = ''] = filter.split('/');
    if (empty !== '' || root !== 'oneM2M') return false;
    if (kind === 'reg_resp') return this.#registersAs(first);
    return kind === 'req' ? this.#owns(second) : kind === 'resp' && this.#owns(first);
  }

  #isName(name: string): boolean {
    return !['', '+', '#', ANY_CSE, this.#cse.baseId].includes(name);
  }

  #owns(spelling: string): boolean {
    const name = shortName(this.#cse, spelling);
    if (this.#names.size === 0 && this.#isName(name)) this.#names.add(name);
    return this.#names.has(name);
  }

  #registersAs(spelling: string): boolean {
    const name = shortName(this.#cse, spelling);
    if (this.#isName(name)) this.#credentialId ??= name;
    return name === this.#credentialId;
  }
}
