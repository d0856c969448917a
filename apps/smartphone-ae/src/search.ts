/** Where the phone's homes may be. It takes the same few requests in a cloud of any size. */
import type { Application } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Label, Name, orIfRefused } from 'onem2m-kit/home-lighting';

/** In a cloud with more, the phone asks only the homes that have invited it. */
const MOST_HOMES = 16;
const INFRASTRUCTURE_NODE = 1;

export function hasCredentials({ settings: { token, tokenFile, tlsCert } }: Application): boolean {
  return (token ?? tokenFile ?? tlsCert) !== undefined;
}

/** The CSE-IDs of the homes whose gateway has this phone in its `--allow`. */
export async function invitations(ae: Application): Promise<string[]> {
  const criteria = { ty: [ResourceType.accessControlPolicy], lbl: [`${Label.invitation}${ae.cse.csi}/${ae.id}`] };
  const found = await ae.discover(ae.cse.rn, { ...criteria, lim: MOST_HOMES }).catch(orIfRefused([]));
  return found.flatMap((address) => address.split(`/${Name.invitation}`).slice(1, 2)).map((id) => `/${id}`);
}

/** The addresses of the remoteCSEs in a small cloud, where the phone can ask every home. */
export async function registrations(ae: Application): Promise<string[]> {
  const criteria = { ty: [ResourceType.remoteCse], lvl: 1 };
  const some = await ae.discover(ae.cse.rn, { ...criteria, lim: MOST_HOMES + 1 });
  // Some CSEs apply the limit before the filter.
  const all = some.length > 0 ? some : await ae.discover(ae.cse.rn, criteria);
  return all.length > MOST_HOMES ? [] : all;
}

/** The CSE-ID behind a remoteCSE, unless that is the way up. CSEs spell it with or without its slash. */
export async function homeBehind(ae: Application, address: string): Promise<string | undefined> {
  const remote = await ae.retrieve('m2m:csr', address).catch(orIfRefused(undefined));
  return remote?.cst === INFRASTRUCTURE_NODE ? undefined : remote?.csi.replace(/^\/?/, '/');
}
