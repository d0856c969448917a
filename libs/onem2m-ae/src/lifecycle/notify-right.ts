import { type CreateAttributes, Permission } from '#core';

/** The policy under which another CSE may notify an AE, which the AE's registrar checks (TS-0004 7.3.3.9). */
export function notifyPolicyFor(host: string, aeId: string): CreateAttributes<'m2m:acp'> & { rn: string } {
  // On other CSEs an AE that links a policy has only the rights that it gives.
  const own = { acor: [aeId], acop: Permission.all };
  return {
    rn: `notified_by_${host.replace(/^\/+/, '').replaceAll('/', '_')}`,
    pv: { acr: [own, { acor: [host], acop: Permission.notify }] },
    pvs: { acr: [own] },
  };
}
