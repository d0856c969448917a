/** What the hosts of its sources send to a crossResourceSubscription. Nobody else may notify it. */
import { canonicalOriginator, cseIdOf, ResourceType, type ResponsePrimitive, Status } from '#core';
import { plainDenial } from '../../access/refusal.js';
import { notificationsIn } from '../../notifications/incoming.js';
import { finishCall } from '../../tree/after-call.js';
import { removeResource } from '../../tree/changes.js';
import { type Context, type WriteContext, writing } from '../../tree/context.js';
import type { RequestListener } from '../../tree/request-listeners.js';
import { type Source, stateOf, type Stored, withState } from './state.js';
import { noteEvent } from './window.js';

function isFrom({ cse, originator, arrival }: Context, host: string): boolean {
  return host === cse.cseId ? arrival.own === true : canonicalOriginator(host, cse) === originator;
}

/** A host names a subscription by its ID or by its path. -1 for none. */
function indexOfSource(context: Context, crs: Stored, sur = ''): number {
  const { sources } = stateOf(crs);
  const last = sur.split('/').at(-1);
  const by = (name: keyof Source): number =>
    sources.findIndex((source) => source[name] === last && isFrom(context, source.host));
  return by('ri') < 0 ? by('rn') : by('ri');
}

async function take(context: WriteContext, id: string): Promise<ResponsePrimitive> {
  // Of a batch's events one for each source is enough.
  const reports = new Map(notificationsIn(context.request).map((each) => [each.sur, each]));
  for (const { sur, sud, nev } of reports.values()) {
    const crs = (await context.store.get(id)) as Stored | undefined;
    const index = crs ? indexOfSource(context, crs, sur) : -1;
    if (!crs || index < 0) break;
    const others = stateOf(crs).sources.filter((_source, each) => each !== index);
    if (sud) await removeResource(context, withState(crs, { sources: others }));
    else if (nev) await noteEvent(context, crs, index);
  }
  return { rsc: Status.ok };
}

export const crossResourceListener: RequestListener = {
  onNotify(context, target) {
    if (target.attributes.ty !== ResourceType.crossResourceSubscription) return undefined;
    const crs = target as Stored;
    const { ri, rrat = [], srat = [] } = crs.attributes;
    const { author, isProvisional } = stateOf(crs);
    const [first] = notificationsIn(context.request);
    if (isProvisional) {
      const isForAuthor = !first?.vrq || canonicalOriginator(first.cr ?? '', context.cse) === author.originator;
      if (isForAuthor && [...rrat, ...srat].some((each) => isFrom(context, cseIdOf(each) || context.cse.cseId)))
        return { rsc: Status.ok };
    } else if (!first?.vrq && indexOfSource(context, crs, first?.sur) >= 0) {
      return async () => {
        const response = await writing(context, (later) => take(later, ri));
        // Not awaited: taking back what is on the sender's CSE need not hold up its notification.
        void finishCall(context);
        return response;
      };
    }
    throw plainDenial(context);
  },
};
