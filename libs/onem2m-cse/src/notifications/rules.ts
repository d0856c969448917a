/** Which subscriptions make sense, and their defaults (TS-0004 7.4.8.2.1, TS-0001 table 9.6.8-4). */
import {
  badRequest,
  EventType,
  fieldOf,
  isUrl,
  notImplemented,
  OneM2MError,
  Operation,
  parseDuration,
  quote,
  ResourceType,
  Status,
  type Subscription,
  withArticle,
} from '#core';
import type { StoredResource } from '#store';
import type { Draft } from '../tree/behaviour.js';
import { logTypesOf } from '../tree/children.js';
import type { Context } from '../tree/context.js';
import { defaultEvents, isOfEra } from '../tree/era.js';
import { isRelease4OrLater } from '../tree/request.js';
import { weightOf } from '../tree/weight.js';
import { LARGEST_BATCH } from './batches.js';
import { isBlocking } from './blocking-update.js';
import { ContentType } from './events.js';
import { stateOf, subscriptionsOf } from './subscriber.js';

const DEFAULT_BATCH_DURATION = 'PT60S';
/** Each change to a resource loads all its subscriptions. */
const LARGEST_BYTES = 65_536;

/** The first is the default. */
function contentTypesFor(event: number, ofEra: boolean): readonly number[] {
  if (event === EventType.blockingUpdate) return [ContentType.modified];
  if (event === EventType.missingData) return [ContentType.timeSeries];
  // Devices of the guide's era ask for 2 and expect the whole new instance.
  return event === EventType.updated || ofEra
    ? [ContentType.all, ContentType.modified, ContentType.id]
    : [ContentType.all, ContentType.id];
}

function checkEvents(context: Context, { enc = {} }: Subscription, parent: StoredResource): void {
  const { net = [], om, md, chty, atr } = enc;
  const declaration = context.cse.model.resource(parent.root);
  if (!declaration) return;
  if (om && net.length > 0) throw badRequest('enc takes net or om, not both; make two subscriptions');
  if (om?.some(({ ops, or, org }) => (ops ?? or ?? org) === undefined) || om?.length === 0) {
    throw badRequest('enc.om needs entries, each with ops (operations), or (originator), or both');
  }
  if (om?.some(({ or, org }) => org !== undefined && (or !== undefined || !isRelease4OrLater(context.request)))) {
    throw badRequest('enc.om names its originator in or; Releases 4 and 5 also take org instead');
  }
  if (om?.some(({ ops = 1, org }) => org !== undefined && ops > Operation.notify)) {
    throw badRequest('beside org, ops in enc.om is one operation from 1 to 5; for a mask, use or');
  }
  if (net.includes(EventType.triggerReceived)) throw notImplemented('net 6 (trigger received)');
  const alone = net.find((event) => event === EventType.blockingUpdate || event === EventType.missingData);
  if (alone && net.length > 1) throw badRequest(`net ${alone} must be its subscription's only event`);
  if (net.includes(EventType.retrievedWithoutChild) && declaration.ty !== ResourceType.container) {
    throw badRequest(`net 5 is for a container, not ${withArticle(declaration.long)}`);
  }
  if ((md || alone === EventType.missingData) && declaration.ty !== ResourceType.timeSeries) {
    throw badRequest(`net 8 and enc.md (missingData) are for a timeSeries, not ${withArticle(declaration.long)}`);
  }
  if (alone === EventType.missingData && !md) throw badRequest('net 8 needs enc.md, such as {"num":3,"dur":"PT60S"}');
  const stranger = chty?.find((ty) => !declaration.children.includes(ty));
  if (stranger) {
    throw badRequest(
      `enc.chty holds ${stranger}, but ${withArticle(declaration.long)} takes ty ${declaration.children.join(', ')}`,
    );
  }
  const unknown = atr?.find((name) => !fieldOf(declaration, name));
  if (unknown) {
    throw badRequest(
      `enc.atr holds ${quote(unknown)}; ${withArticle(declaration.long)} has ${Object.keys(declaration.fields).join(', ')}`,
    );
  }
}

async function checkBlocking(context: Context, draft: Draft<Subscription>, parent: StoredResource): Promise<void> {
  const { enc = {}, nu, ri } = draft.attributes;
  const extra =
    ['exc', 'bn', 'pn', 'ln', 'su', 'nse', 'rl', 'nsp', 'nfu', 'acrs'].find((name) => name in draft.attributes) ??
    Object.keys(enc).find((name) => name !== 'net' && name !== 'atr');
  if (extra) throw badRequest(`a blocking subscription (net 7) takes only nu and enc.atr, not ${extra}`);
  if (nu.length > 1 || nu.some(isUrl)) {
    throw badRequest('a blocking subscription (net 7) needs one target in nu, as a resource ID such as an AE-ID');
  }
  const other = (await subscriptionsOf(context, parent)).find((each) => isBlocking(each) && each.attributes.ri !== ri);
  if (other) {
    const message = `${parent.attributes.rn} has a blocking subscription, and may have only one; delete that first`;
    throw new OneM2MError(Status.blockingSubscriptionAlreadyExists, message);
  }
}

/** Fills in the defaults, and throws if the subscription could not do what it says. */
export async function settle(context: Context, draft: Draft<Subscription>, parent: StoredResource): Promise<void> {
  const { attributes } = draft;
  if (weightOf(attributes) > LARGEST_BYTES)
    throw badRequest(`a subscription may take ${LARGEST_BYTES} bytes; spread its targets over several`);
  if (!attributes.enc?.net?.length && !attributes.enc?.om) {
    attributes.enc = { ...attributes.enc, net: defaultEvents(context.request, parent.attributes.ty) };
  }
  checkEvents(context, attributes, parent);
  if (isBlocking(draft)) await checkBlocking(context, draft, parent);

  // A monitored operation changes nothing, like a retrieve.
  for (const event of attributes.enc.om ? [EventType.retrievedWithoutChild] : (attributes.enc.net ?? [])) {
    const allowed = contentTypesFor(event, isOfEra(stateOf(draft)));
    attributes.nct ??= allowed[0] ?? ContentType.all;
    if (allowed.includes(attributes.nct)) continue;
    const cause = attributes.enc.om ? 'enc.om' : `net ${event}`;
    throw badRequest(`nct ${attributes.nct} does not go with ${cause}; use ${allowed.join(' or ')}`);
  }

  const { rl, psn, enc } = attributes;
  if (rl && (rl.mnn === 0 || !parseDuration(rl.tww)))
    throw badRequest('rl needs mnn and tww above zero, such as {"mnn":10,"tww":"PT60S"}');
  const isRetained = enc.net?.includes(EventType.childCreated) && logTypesOf(context.cse, parent).length > 0;
  if (psn !== undefined && context.request.op === Operation.create && !isRetained)
    throw notImplemented('psn for events other than new instances (net 3), which alone are retained,');

  if (!attributes.bn) return;
  const { num = 1, dur = DEFAULT_BATCH_DURATION } = attributes.bn;
  if (num > LARGEST_BATCH) throw badRequest(`bn.num must be at most ${LARGEST_BATCH}, not ${num}`);
  if (!parseDuration(dur)) throw badRequest('bn.dur must be longer than zero, such as PT30S');
  attributes.bn = { ...attributes.bn, dur };
}
