/** The subscriptions by which the gateway hears that its home has changed. */
import { type Application, OneM2MError } from 'onem2m-kit/ae';
import { EventType, Permission, ResourceType } from 'onem2m-kit/core';
import { Label } from 'onem2m-kit/home-lighting';

/** Without a subscription the gateway still finds the change, at its next discovery. */
function tolerate(ae: Application, what: string): (error: unknown) => void {
  return (error) => {
    if (!(error instanceof OneM2MError)) throw error;
    ae.log.debug({ reason: error.message }, `cannot subscribe to ${what}`);
  };
}

/** Returns a function that subscribes to those of some lights that are new: to their containers, and to their end. */
export function lightFollower(ae: Application, onChange: () => void): (lights: readonly string[]) => Promise<void> {
  const followed = new Set<string>();
  const enc = { net: [EventType.childCreated, EventType.childDeleted], chty: [ResourceType.container] };
  return async (lights) => {
    for (const id of lights.filter((each) => !followed.has(each))) {
      followed.add(id);
      const handler = ({ sud }: { sud?: boolean }): void => {
        if (sud) followed.delete(id);
        onChange();
      };
      await ae
        .subscribe(id, { rn: `${ae.settings.name}_sub`, enc }, handler, { optional: true })
        .catch(tolerate(ae, id));
    }
  };
}

/** No AE may subscribe to the cloud's CSEBase. So a home that admits every phone has a container where a new one says so. */
export async function followArrivals(ae: Application, onArrival: () => void): Promise<void> {
  const own = { acor: [ae.id], acop: Permission.all };
  const { ri } = await ae.ensure('m2m:acp', ae.address, {
    rn: 'arrivals_acp',
    pv: { acr: [own, { acor: ['all'], acop: Permission.create | Permission.discover }] },
    pvs: { acr: [own] },
  });
  const { address } = await ae.container('arrivals', { acpi: [ri], lbl: [Label.arrivals], mni: 1, mbs: 1000 });
  const subscription = { rn: 'arrivals_sub', enc: { net: [EventType.childCreated] } };
  await ae.subscribe(address, subscription, onArrival).catch(tolerate(ae, address));
}
