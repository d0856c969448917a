import {
  badRequest,
  isRecord,
  OneM2MError,
  type PollingChannel,
  ResourceType,
  type ResponsePrimitive,
  responsePrimitive,
  Status,
  validateValue,
} from '#core';
import { takeAnswer } from '../outbound/polling/answer.js';
import { poll } from '../outbound/polling/poll.js';
import { closeChannel } from '../outbound/polling/tickets.js';
import type { Behaviour, VirtualChild } from '../tree/behaviour.js';
import type { Call } from '../tree/context.js';
import { verbOf } from '../tree/request.js';

/** No policy and no admin changes this: whoever polls gets the entity's requests (TS-0004 7.4.22.2.2). */
function requireOwner({ originator, request }: Call, owner: string, deed: string): void {
  if (originator === owner) return;
  throw new OneM2MError(Status.originatorHasNoPrivilege, `${request.fr} may not ${deed}; only its own AE or CSE may`);
}

/** TS-0004 7.5.1.2.7. Parameters of later releases are dropped, since nothing could pass them on. */
function responseIn({ request: { pc } }: Call): ResponsePrimitive {
  const given = pc?.['m2m:rsp'];
  if (!isRecord(given) || given.rqi === undefined) {
    throw badRequest('an answer is one m2m:rsp, with rsc and with the rqi of the request that it answers');
  }
  const known = Object.entries(given).filter(
    ([name, value]) => value !== null && Object.hasOwn(responsePrimitive.fields, name),
  );
  const response = Object.fromEntries(known) as unknown as ResponsePrimitive;
  validateValue(responsePrimitive, response, 'm2m:rsp');
  if (response.rsc < 1000 || response.rsc > 9999) {
    throw badRequest(`m2m:rsp.rsc must be a oneM2M status code such as 2000, not ${response.rsc}`);
  }
  return response;
}

const pollingChannelUri: VirtualChild<PollingChannel> = {
  serve(context, { owner, attributes: { ri } }, rest) {
    if (rest.length > 0) throw new OneM2MError(Status.notFound, 'pcu has no children');
    const verb = verbOf(context.request);
    if (verb !== 'retrieve' && verb !== 'notify') {
      throw new OneM2MError(Status.operationNotAllowed, 'pcu takes a retrieve, to poll, or a notification, to answer');
    }
    requireOwner(context, owner, 'use this pollingChannel');
    // Each request in the channel costs its poller two, so whoever sent them could otherwise use up the poller's rate.
    const refund = (): void => context.cse.security.rates?.originator.refund(owner);
    if (verb === 'retrieve') {
      return Promise.resolve(async () => {
        const polled = await poll(context, ri);
        if (polled.rsc === Status.ok) refund();
        return polled;
      });
    }
    const response = responseIn(context);
    return Promise.resolve(async () => {
      await takeAnswer(context.cse, ri, response);
      refund();
      return { rsc: Status.ok };
    });
  },
};

export const pollingChannel: Behaviour<PollingChannel> = {
  /** TS-0004 7.4.21.2.1 */
  async beforeCreate(context, _draft, parent) {
    requireOwner(context, parent.owner, `create a pollingChannel under ${parent.attributes.rn}`);
    const [other] = await context.store.children(parent.attributes.ri, { type: ResourceType.pollingChannel, limit: 1 });
    if (other) throw badRequest(`${parent.attributes.rn} has a pollingChannel, ${other.attributes.rn}; use that one`);
  },

  onRemoval: ({ store }, { attributes }) => closeChannel(store, attributes.ri),

  virtualChildren: { pcu: pollingChannelUri },
};
