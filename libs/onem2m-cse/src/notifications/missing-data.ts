/** Reports on the points that a time series lacks (TS-0004 7.5.1.2.9). */
import { EventType, LAST_INSTANT, MOST_MISSING_POINTS, parseDuration } from '#core';
import type { StoredResource } from '#store';
import type { WriteContext } from '../tree/context.js';
import { meetsConditions } from './criteria.js';
import { emit, tellEach } from './events.js';
import { stateOf, subscriptionsOf, visibleTo } from './subscriber.js';

/** `times` are the expected generation times of the points just found missing, oldest first. */
export async function reportMissingData(
  context: WriteContext,
  series: StoredResource,
  times: readonly string[],
): Promise<void> {
  await tellEach(context, await subscriptionsOf(context, series), async (draft) => {
    const { enc = {} } = draft.attributes;
    const { md, net } = enc;
    if (!md || !net?.includes(EventType.missingData) || times.length === 0) return;
    const shown = await visibleTo(context, draft, series);
    if (!shown?.mdlt || !meetsConditions(context.cse, enc, shown)) return;
    const running = stateOf(draft).missing;
    const window =
      running && running.until > context.now
        ? running
        : { until: Math.min(context.now + (parseDuration(md.dur) ?? 0), LAST_INSTANT), count: 0, unreported: [] };
    const unreported = [...window.unreported];
    let { count } = window;
    for (const time of times) {
      unreported.push(time);
      if (++count < md.num) continue;
      const rep = { 'm2m:tsn': { mdlt: unreported.splice(0), mdc: count } };
      await emit(context, draft, { rep, net: EventType.missingData });
    }
    draft.state = {
      ...draft.state,
      missing: { until: window.until, count, unreported: unreported.slice(-MOST_MISSING_POINTS) },
    };
  });
}
