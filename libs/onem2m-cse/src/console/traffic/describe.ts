/** The few words that an arrow says about an exchange. */
import type { Message } from '#console';
import { type Content, isRecord, isSuccess, type Model, type Notification, Operation, toText } from '#core';
import { redact, WatchWord } from '#runtime';
import type { Exchange } from '../../cse.js';

const VERBS = ['create', 'retrieve', 'update', 'delete', 'notify'] as const;

/** A user's value, without secrets and no longer than this. */
export function brief(value: unknown, length = 40): string {
  const text = redact(toText(value ?? '').slice(0, 4000));
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}

function resourceIn(content: Content | undefined): Record<string, unknown> {
  const [resource] = Object.values(content ?? {});
  return isRecord(resource) ? resource : {};
}

function notificationIn({ request }: Exchange): Notification | undefined {
  const notification = request.pc?.['m2m:sgn'];
  return isRecord(notification) ? notification : undefined;
}

function wordsFor(content: Content | undefined, model: Model): string {
  const [root = ''] = Object.keys(content ?? {});
  const { con, rn } = resourceIn(content);
  return `${model.resource(root)?.long ?? brief(root)} ${brief(con ?? rn)}`.trim();
}

function summaryOf(exchange: Exchange, model: Model): string {
  const { op, pc, fc, vsi } = exchange.request;
  const notification = notificationIn(exchange);
  if (vsi === WatchWord.hello || vsi === WatchWord.wait) return 'watch';
  if (pc?.['m2m:rsp']) return 'response';
  if (pc?.['m2m:agn']) return 'batch';
  if (notification?.vrq) return 'verification';
  if (notification?.sud) return 'subscription deleted';
  if (notification) return wordsFor(notification.nev?.rep, model);
  if (op === Operation.update) return brief(Object.keys(resourceIn(pc)).join(', '));
  if (op !== Operation.retrieve) return wordsFor(pc, model);
  return brief(
    [fc?.ty ?? []]
      .flat()
      .map((ty) => model.ofType(ty)[0]?.long ?? `ty ${ty}`)
      .join(', '),
  );
}

/** The requests in the answer to a long poll. */
export function polledIn(content: Content | undefined): Record<string, unknown>[] {
  return [content?.['m2m:agrp'] ?? content?.['m2m:rqp']].flat().filter(isRecord);
}

function outcomeOf({ request, response: { rsc, pc } }: Exchange): string | undefined {
  if (!isSuccess(rsc)) return brief(pc?.['m2m:dbg'], 1000) || undefined;
  const [polled, ...more] = polledIn(pc);
  if (polled) {
    const first = `brings ${VERBS[Number(polled.op) - 1] ?? 'a request for'} ${brief(polled.to)}`;
    return more.length > 0 ? `${first} and ${more.length} more` : first;
  }
  const found = pc?.['m2m:uril'];
  if (Array.isArray(found)) return `${found.length} found`;
  const { con, 'm2m:rsp': members } = resourceIn(pc);
  if (Array.isArray(members)) {
    const failed = members.filter((member) => isRecord(member) && !isSuccess(Number(member.rsc))).length;
    return `${members.length} ${members.length === 1 ? 'answer' : 'answers'}${failed > 0 ? `, ${failed} failed` : ''}`;
  }
  return request.op === Operation.retrieve && con !== undefined ? brief(con) : undefined;
}

function kindOf(exchange: Exchange): Message['kind'] {
  if (exchange.request.op === Operation.notify) return 'notification';
  const via = exchange.direction === 'in' ? exchange.arrival.via : exchange.options.via;
  if (exchange.direction === 'in' && exchange.arrival.binding === 'internal') {
    return exchange.arrival.own && exchange.request.gid === undefined ? 'request' : 'member';
  }
  return via?.length && exchange.request.fr !== via[0] ? 'forward' : 'request';
}

type Description = Pick<Message, 'kind' | 'verb' | 'target' | 'ty' | 'summary' | 'subject' | 'outcome' | 'binding'>;

export function describe(exchange: Exchange, model: Model): Description {
  const { request, response } = exchange;
  const subject = response.location?.split('/').at(-1) ?? resourceIn(notificationIn(exchange)?.nev?.rep).ri;
  return {
    kind: kindOf(exchange),
    verb:
      request.op === Operation.retrieve && request.fc?.fu === 1 ? 'discover' : (VERBS[request.op - 1] ?? 'retrieve'),
    target: brief(request.to, 500),
    ty: request.ty ?? request.fc?.ty?.[0],
    summary: summaryOf(exchange, model),
    subject: subject === undefined ? undefined : brief(subject, 100),
    outcome: outcomeOf(exchange),
    binding: exchange.direction === 'in' ? exchange.arrival.binding : exchange.url.slice(0, exchange.url.indexOf(':')),
  };
}
