import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { formatTimestamp, Permission } from 'onem2m-kit/core';
import { Label, Name } from 'onem2m-kit/home-lighting';

const LIFETIME_MS = 30 * 86_400_000;

/**
 * Leaves the home's ID in the cloud under a label for each phone, so that a phone finds its homes with one discovery
 * among any number. It is a policy, because that is what everyone may create under a CSEBase.
 */
export async function invite(ae: Application, registrar: string, phones: readonly string[]): Promise<void> {
  const rn = Name.invitation + ae.cse.csi.slice(1);
  const rules = [{ acor: [`${ae.cse.csi}/${ae.id}`], acop: Permission.all }];
  const attributes = {
    lbl: phones.map((id) => Label.invitation + id),
    et: formatTimestamp(Date.now() + LIFETIME_MS),
    pvs: { acr: [...rules, { acor: [...phones], acop: Permission.discover }] },
  };
  await ae.update('m2m:acp', `${registrar}/-/${rn}`, attributes).catch((error: unknown) => {
    if (!(error instanceof OneM2MError) || error.status !== Status.notFound) throw error;
    return ae.create('m2m:acp', `${registrar}/-`, { rn, pv: { acr: rules }, ...attributes });
  });
}
