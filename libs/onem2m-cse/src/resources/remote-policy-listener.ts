import { isAnnouncedType, notImplemented } from '#core';
import type { AppealListener } from '../access/refusal.js';
import { fetchPolicies, isFetched, isRemote } from '../access/remote-policies.js';
import { holdsRight } from '../access/standing.js';
import { reading } from '../tree/context.js';

/** These go on reading in their creator's name, inside others' transactions, where no policy can be fetched. */
const STANDING_ORDERS = ['m2m:sub', 'm2m:crs', 'm2m:actr', 'm2m:depr'];

export const remotePolicyListener: AppealListener = {
  onDenied(call, { authority: { governor, policies } }) {
    const wanted = policies.filter((policy) => isRemote(policy) && !isFetched(call, policy));
    // A copy's links were never checked, and it must answer while its original's CSE is away.
    if (wanted.length === 0 || isAnnouncedType(governor.attributes.ty)) return undefined;
    return async () => {
      await fetchPolicies(call, wanted);
      const root = STANDING_ORDERS.find((each) => call.request.ty !== undefined && call.request.pc?.[each]);
      if (root && (await reading(call, (context) => holdsRight(context, governor, ['create'])))) {
        throw notImplemented(`creating ${root} by a right from a policy on another CSE`);
      }
      return true;
    };
  },
};
