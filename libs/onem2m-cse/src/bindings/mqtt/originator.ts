/** Ties the originator of a request to the name in its topic, which is all that a broker can vouch for (TS-0010 7.2). */
import {
  badRequest,
  canonicalOriginator,
  OneM2MError,
  Operation,
  quote,
  type RequestPrimitive,
  ResourceType,
  Status,
  type Topic,
  topicNameOf,
} from '#core';
import { localStemOf } from '../../access/registrations.js';
import type { Cse } from '../../cse.js';
import { speaksFor } from '../../security/authenticate.js';
import { newCall, reading } from '../../tree/context.js';
import type { Admission } from '../serve.js';

/** The shortest name of a canonical originator: the stem for an AE of this CSE. */
export function nameOf(cse: Cse, originator: string): string {
  return topicNameOf(localStemOf({ cse }, originator) ?? originator);
}

/** `in-cse:Cx` and `Cx` are one name at `/in-cse`. */
export function shortName({ baseId }: Cse, name: string): string {
  return name.startsWith(`${baseId}:`) ? name.slice(baseId.length + 1) : name;
}

/** The canonical originator that a short name stands for. */
export function entityNamed(cse: Cse, name: string): string {
  return canonicalOriginator(/^[CS][^:]*$/.test(name) ? name : `/${name.replaceAll(':', '/')}`, cse);
}

export function isRegistration({ op, ty }: RequestPrimitive): boolean {
  return op === Operation.create && (ty === ResourceType.ae || ty === ResourceType.remoteCse);
}

export async function matchTopic(
  cse: Cse,
  request: RequestPrimitive,
  { kind, originator: name }: Topic,
): Promise<Admission> {
  const { fr = '' } = request;
  if (kind === 'reg_req' && !isRegistration(request))
    throw badRequest('reg_req is for registering; publish this on req');
  // A credential ID stands in the topic of a first registration, so that names nobody. The admin needs none.
  const originator = canonicalOriginator(fr, cse);
  const isNewcomer = isRegistration(request) && (kind === 'reg_req' ? originator !== cse.admin : /^[CS]?$/.test(fr));
  if (isNewcomer || fr === '' || name === topicNameOf(fr) || shortName(cse, name) === nameOf(cse, originator))
    return {};

  const speaker = canonicalOriginator(`/${name.replaceAll(':', '/')}`, cse);
  const call = newCall(cse, request, { binding: 'mqtt', format: 'json' });
  if (await reading(call, (context) => speaksFor(context, speaker))) return { via: [speaker] };
  throw new OneM2MError(
    Status.originatorHasNoPrivilege,
    `the topic names ${quote(name)} and fr is ${quote(fr)}; they must agree, unless a registered CSE speaks for one behind it`,
  );
}
