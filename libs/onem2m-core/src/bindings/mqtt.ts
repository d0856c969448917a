/** The topics and URLs of the MQTT binding (TS-0010 clause 6). */
import { type Format, isFormat } from '../codecs/formats.js';
import { OneM2MError, quote, Status } from '../status.js';

/** A response's topic has the names in the order of its request's. */
export interface Topic {
  readonly kind: 'req' | 'resp' | 'reg_req' | 'reg_resp';
  readonly originator: string;
  readonly receiver: string;
  /** Some devices leave it out. */
  readonly format?: Format;
}

/** As a receiver, it asks the CSEs on a broker for their names. */
export const ANY_CSE = '-';

/** What ends a connection when it stands in the name of a topic (MQTT 3.1.1, 1.5.3 and 4.7). */
const NOT_TOPIC_TEXT = /[+#\p{Cc}\p{Cs}\p{NChar}]/u;

/** An ID as one level of a topic: `/mn-cse/Cae` gives `mn-cse:Cae` (TS-0010 6.4.2). */
export function topicNameOf(id: string): string {
  return id.replace(/^\//, '').replaceAll('/', ':');
}

export function checkTopic(topic: string): string {
  if (!NOT_TOPIC_TEXT.test(topic) && !topic.startsWith('$') && topic.length <= 1024) return topic;
  throw new OneM2MError(Status.targetNotReachable, `${quote(topic)} cannot be an MQTT topic; leave out +, # and $`);
}

export function formatTopic({ kind, originator, receiver, format }: Topic, prefix = ''): string {
  return `${prefix}/oneM2M/${kind}/${originator}/${receiver}${format ? `/${format}` : ''}`;
}

export function parseTopic(topic: string, prefix = ''): Topic | undefined {
  if (!topic.startsWith(prefix)) return undefined;
  const [, kind, originator, receiver, format] =
    /^\/oneM2M\/((?:reg_)?(?:req|resp))\/([^/]+)\/([^/]+)(?:\/([^/]+))?$/.exec(topic.slice(prefix.length)) ?? [];
  if (!originator || !receiver || (format !== undefined && !isFormat(format))) return undefined;
  return { kind: kind as Topic['kind'], originator, receiver, format };
}

/** The levels of a URL's path. */
export function levelsOf({ pathname }: URL): string[] {
  try {
    return pathname.split('/').filter(Boolean).map(decodeURIComponent);
  } catch {
    throw new OneM2MError(Status.targetNotReachable, `the path ${quote(pathname)} has a broken percent-escape`);
  }
}

/** A broker's URL without login and path, and with its port, so that two spellings compare equal. */
export function brokerOf({ protocol, hostname, port }: URL): string {
  const usual = { 'mqtts:': 8883, 'ws:': 80, 'wss:': 443 }[protocol] ?? 1883;
  return `${protocol}//${hostname.toLowerCase()}:${port || usual}`;
}

/** A `poa`'s path goes before every topic (TS-0010 6.6). Many end it with the entity's name, which does not. */
export function prefixOf(url: URL, name?: string): string {
  const levels = levelsOf(url);
  return checkTopic((levels.at(-1) === name ? levels.slice(0, -1) : levels).join('/'));
}
