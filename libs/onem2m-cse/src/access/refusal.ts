/** Why access was denied: a message for the originator, and the whole reasoning for the console. */
import { type AccessControlRule, OneM2MError, Permission, type ResponsePrimitive, Status } from '#core';
import type { StoredResource } from '#store';
import type { Call, Context } from '../tree/context.js';
import type { TreeListener } from '../tree/listeners.js';
import { type Verb, verbOf } from '../tree/request.js';
import { structuredAddress } from '../tree/resolve.js';
import { type Authority, keeperOf } from './authority.js';
import { originatorsOf } from './default-policy.js';
import { namesDirectly, namesIndirectly } from './originators.js';
import { isFromTenant } from './proof.js';
import { isRemote } from './remote-policies.js';
import { type Obstacle, obstacleOf } from './rules.js';

export interface Refusal {
  /** In canonical form. */
  readonly originator: string;
  readonly verb: Verb;
  /** The bit of `acop` that was needed. */
  readonly permission: number;
  /** Structured addresses. The governor is the resource whose links counted. */
  readonly target: string;
  readonly governor: string;
  /** Who has the resource while it links no policy. */
  readonly keeper: string;
  readonly privileges: 'pv' | 'pvs';
  readonly consulted: readonly {
    readonly policy: string;
    readonly rules: readonly { readonly rule: AccessControlRule; readonly obstacle: Obstacle }[];
  }[];
}

export class AccessDenied extends OneM2MError {
  readonly refusal: Refusal;
  readonly authority: Authority;

  constructor(message: string, refusal: Refusal, authority: Authority) {
    super(Status.originatorHasNoPrivilege, message);
    this.refusal = refusal;
    this.authority = authority;
  }
}

/** A service that can bring rights from outside the store. It stands in the same list as other listeners. */
export interface AppealListener extends TreeListener {
  /** Returns the asking, if there is anyone left to ask. That ends in true if the request is worth another attempt. */
  onDenied?(call: Call, denied: AccessDenied): (() => Promise<boolean>) | undefined;
}

/** The refusal behind each 4103 of the pipeline, for as long as someone holds the response. */
export const refusals = new WeakMap<ResponsePrimitive, Refusal>();

const NEAR_MISSES: Partial<Record<Obstacle, string>> = {
  aca: 'the rules for it cover only some attributes (aca)',
  acco: 'the rule for it holds at other times or addresses (acco)',
  acaf: 'the rule for it needs a credential (acaf)',
  acod: 'the rule for it covers other resource types (acod)',
};

/** Repeats what was asked and nothing else, so it is the same whatever lies at the address. */
export function plainDenial({ request, originator }: Call, verb: Verb = verbOf(request)): OneM2MError {
  const what = `${verb}${verb === 'create' ? ' under' : ''} ${request.to}`;
  const cure = `it needs a policy with ${originator} in acor and ${Permission[verb]} in acop`;
  return new OneM2MError(Status.originatorHasNoPrivilege, `${request.fr} may not ${what}; ${cure}`);
}

/** The message helps the originator to mend its request. It tells a tenant nothing of the target or its policies. */
export async function denial(
  context: Context,
  target: StoredResource,
  verb: Verb,
  authority: Authority,
): Promise<AccessDenied> {
  const { governor, policies, privileges } = authority;
  const { cse, originator, request } = context;
  const consulted = [];
  for (const policy of policies) {
    const rules = [];
    for (const rule of policy.attributes[privileges].acr ?? []) {
      const entries = await originatorsOf(context, policy, rule, governor);
      const named = namesDirectly(context, entries) || (await namesIndirectly(context, entries));
      const obstacle: Obstacle = named ? (obstacleOf(context, rule, verb, target) ?? 'aca') : 'acor';
      rules.push({ rule, obstacle });
    }
    consulted.push({ policy: isRemote(policy) ? policy.path : structuredAddress(cse, policy), rules });
  }
  const names = policies.map(({ attributes }) => attributes.rn).join(' or ');
  const keeper = 'cstn' in governor.attributes ? 'custodian' : 'creator';
  const cause =
    policies.length === 0
      ? `${governor.attributes.rn} links no policy in acpi, so it is its ${keeper}'s alone`
      : `no rule in ${privileges} of ${names} gives it that right`;
  const [nearMiss] = consulted.flatMap(({ rules }) => rules.flatMap(({ obstacle }) => NEAR_MISSES[obstacle] ?? []));
  const cure = nearMiss ?? `it needs a policy with ${originator} in acor and ${Permission[verb]} in acop`;
  const address = structuredAddress(cse, target);
  const what = `${verb}${verb === 'create' ? ' under' : ''} ${address}`;
  const message = isFromTenant(context)
    ? plainDenial(context, verb).message
    : `${request.fr ?? 'an unnamed originator'} may not ${what}: ${cause}; ${cure}`;
  return new AccessDenied(
    message,
    {
      originator,
      verb,
      permission: Permission[verb],
      target: address,
      governor: structuredAddress(cse, governor),
      keeper: keeperOf(context, governor),
      privileges,
      consulted,
    },
    authority,
  );
}
