import type { Application } from 'onem2m-kit/ae';
import { Permission } from 'onem2m-kit/core';
import { orIfRefused } from 'onem2m-kit/home-lighting';

const DEFAULT_POLICY = 'default_acp';

/**
 * The gateway admits the phones that it discovers (TR-0025 7.2.1), so it must be allowed to look. The registrar's
 * default policy does that. Where there is none the phone brings its own, since linking a policy that leaves the
 * phone out would cost it the rights on its own AE.
 */
export async function becomeDiscoverable(ae: Application): Promise<void> {
  for (const link of ae.cse.acpi ?? []) {
    const policy = await ae.find('m2m:acp', link).catch(orIfRefused(undefined));
    if (policy?.rn === DEFAULT_POLICY) return ae.linkPolicies(ae.cse.acpi ?? []);
  }
  const itself = { acor: [ae.id], acop: Permission.all };
  const { ri } = await ae.ensure('m2m:acp', ae.address, {
    rn: 'phone_acp',
    pv: { acr: [itself, { acor: ['all'], acop: Permission.discover }] },
    pvs: { acr: [itself] },
  });
  await ae.linkPolicies([ri]);
}
