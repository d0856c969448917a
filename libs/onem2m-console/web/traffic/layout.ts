/** From messages to the lanes and rows of a sequence diagram. */
import type { Vocabulary } from '../../src/api.js';
import type { Message } from '../../src/message.js';
import { duration, isFailure } from '../format.js';
import { statusText } from '../vocabulary.js';

export interface Lane {
  /** As in a message's `from` and `to`. */
  readonly id: string;
  readonly name: string;
  /** What it is, such as `ADN-AE`. */
  readonly role: string;
}

/** One arrow. A message to oneself is one row, with its status. */
export interface Row {
  readonly key: string;
  readonly message: Message;
  readonly isAnswer: boolean;
  readonly from: string;
  readonly to: string;
  readonly time: number;
}

/** Two CSEs both see what passes between them. The receiver's account stays, since it knows why it answered so. */
export function withoutTwins(messages: readonly Message[]): Message[] {
  const keyOf = ({ from, to, rqi, verb, target }: Message): string => [from, to, rqi, verb, target].join(' ');
  const received = new Set(messages.filter(({ seenBy, to }) => seenBy === to).map(keyOf));
  return messages.filter(
    (message) =>
      message.seenBy === message.to || (message.verbatim && !message.response) || !received.has(keyOf(message)),
  );
}

export function rowsOf(messages: readonly Message[]): Row[] {
  return messages
    .flatMap((message): Row[] => {
      const { id, from, to, started, durationMs } = message;
      const request = { key: id, message, isAnswer: false, from, to, time: started };
      const answer = { key: `${id}.`, message, isAnswer: true, from: to, to: from, time: started + durationMs };
      return from === to ? [request] : [request, answer];
    })
    .sort((a, b) => a.time - b.time);
}

function laneFor(id: string): Lane {
  const [, cse, stem] = /^(?:\/\/[^/]+)?\/([^/]+)(?:\/(.+))?$/.exec(id) ?? [];
  if (stem) return { id, name: stem, role: `AE at ${cse}` };
  if (cse) return { id, name: cse, role: cse.startsWith('S') ? 'AE' : 'CSE' };
  return { id, name: id, role: id === 'console' ? 'this page' : 'no ID' };
}

/** The known lanes in their order, then everyone else. A CSE on its own has other CSEs to its left. */
export function lanesOf(messages: readonly Message[], known: readonly Lane[]): Lane[] {
  const ids = new Set(messages.flatMap(({ from, to }) => [from, to]));
  for (const { id } of known) ids.delete(id);
  const others = [...ids].map(laneFor).sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const left = others.filter(({ role }) => role === 'CSE' && known.length <= 1);
  return [...left, ...known, ...others.filter((lane) => !left.includes(lane))];
}

function shortTarget(target: string): string {
  const names = target.split('/').filter(Boolean);
  if (names.at(-1) === '-') return 'CSEBase';
  return names.length > 2 ? names.slice(-2).join('/') : names.slice(-1).join();
}

export interface Label {
  readonly head: string;
  readonly body: string;
  readonly tail: string;
}

export function labelOf({ message, isAnswer, from, to }: Row, vocabulary: Vocabulary): Label {
  const { verb, summary, target, rsc, outcome = '', durationMs, binding } = message;
  const status = statusText(vocabulary, rsc);
  const failure = message.verbatim && !message.response ? 'no answer' : '';
  if (isAnswer) return { head: status, body: isFailure(rsc) ? failure : outcome, tail: duration(durationMs) };
  const where = verb === 'notify' ? '' : shortTarget(target);
  const over = /^(https?|internal|console)$/.test(binding) ? '' : `over ${binding}`;
  // The lane of those that are gone does not say who it was.
  const who = [message.from, message.to].filter((id) => id !== from && id !== to).map((id) => laneFor(id).name);
  const tail = [...who, where, over, from === to ? status : ''].filter(Boolean).join(' · ');
  return { head: verb.toUpperCase(), body: summary, tail };
}

export function labelText({ head, body, tail }: Label): string {
  return [`${head} ${body}`.trim(), tail].filter(Boolean).join(' · ');
}
