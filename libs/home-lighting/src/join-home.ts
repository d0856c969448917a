import type { Application, ContainerOptions } from 'onem2m-kit/ae';
import { Label, Name } from './names.js';

const policy = `-/${Name.policy}`;

/** The attributes of a light's container: under the gateway's policy, labelled for its group, and bounded. */
export const LIGHT_CONTAINER: Readonly<ContainerOptions> = { acpi: [policy], lbl: [Label.light], mni: 10 };

/**
 * Puts a light's AE under the gateway's policy, which lets the gateway discover it. Then waits until the
 * policy lists the light: before that it could not use its own container.
 */
export async function joinHome(ae: Application): Promise<void> {
  await ae.waitFor(`the gateway application to create ${Name.policy}`, () =>
    ae.linkPolicies([policy]).then(() => true),
  );
  // The group is under the same policy, and discovery shows only what the asker has rights on.
  await ae.waitFor(`the gateway application to list this light in ${Name.policy}`, async () => {
    const groups = await ae.discover('-', { lbl: [Label.group], lvl: 2 });
    return groups.length > 0;
  });
}
