/** What a request may ask for in `at`, `aa` and `ast` (TS-0001 10.2.13). */
import {
  announcementOf,
  badRequest,
  canonicalOriginator,
  type Content,
  cseIdOf,
  fieldOf,
  isName,
  isUrl,
  notImplemented,
  OneM2MError,
  quote,
  Status,
} from '#core';
import { type Attributes, isInstance, type StoredResource } from '#store';
import { authorize, authorizeRelinking } from '../access/authorize.js';
import { isFromTenant } from '../access/proof.js';
import { neighbourTowards } from '../access/registrations.js';
import { holdsRight } from '../access/standing.js';
import type { Draft } from '../tree/behaviour.js';
import type { Context } from '../tree/context.js';

const MOST_TARGETS = 16;
const LONGEST_TARGET = 256;

export interface Announceable extends Attributes {
  /** For each CSE its ID, or once the copy is there, the copy's address. */
  at?: string[];
  aa?: string[];
  ast?: number;
}

type Holder = { readonly attributes: Attributes };

export function entriesOfAt({ attributes }: Holder): readonly string[] {
  return (attributes as Announceable).at ?? [];
}

export function entryFor(resource: Holder, target: string): string | undefined {
  return entriesOfAt(resource).find((entry) => cseIdOf(entry) === target);
}

export function isCopyAddress(entry: string | undefined): entry is string {
  return entry !== undefined && cseIdOf(entry) !== entry;
}

export function asksToAnnounce(given: Content | Announceable): boolean {
  return 'at' in given || 'aa' in given || 'ast' in given;
}

/** The CSE announces in its own name, so a tenant must not reach through it where it could not go itself. */
async function requireReach(context: Context, target: string): Promise<void> {
  const { cse, request } = context;
  if (!isFromTenant(context) || target === cse.registrarId) return;
  const below = await neighbourTowards(context, target);
  const isAbove =
    cse.registrarId !== undefined && target !== cse.cseId && (below?.owner ?? cse.registrarId) === cse.registrarId;
  if (isAbove || (below && (await holdsRight(context, below, ['create'])))) return;
  const rule = 'at takes a CSE above this one, or one below under whose remoteCSE the originator may create';
  throw new OneM2MError(Status.originatorHasNoPrivilege, `${request.fr} may not announce to ${target}; ${rule}`);
}

async function settleTargets(context: Context, given: readonly string[], before?: Holder): Promise<string[]> {
  if (given.length > MOST_TARGETS) throw badRequest(`at (announceTo) may name ${MOST_TARGETS} CSEs; name fewer`);
  const entries = new Map<string, string>();
  for (const text of given) {
    if (isUrl(text)) throw notImplemented(`a URL in at (${quote(text)})`);
    const entry = text.startsWith('//') ? canonicalOriginator(text, context.cse) : text;
    if (entry.startsWith('//')) throw notImplemented(`announcing to another provider (${quote(text)})`);
    const target = cseIdOf(entry);
    if (!isName(target.slice(1)) || target.length > LONGEST_TARGET) {
      throw badRequest(`at (announceTo) holds ${quote(text)}, which is not a CSE-ID such as /in-cse`);
    }
    const known = before && entryFor(before, target);
    if (entry !== target && known === undefined)
      throw notImplemented(`choosing a copy's parent (${quote(text)} in at)`);
    if (known === undefined) await requireReach(context, target);
    entries.set(target, known ?? target);
  }
  return [...entries.values()];
}

/** What is never announced, or always, is taken out. Labels may be named, as peers do. */
function settleNames({ cse }: Context, { root, attributes }: Draft<Announceable>, given: readonly string[]): void {
  const declaration = cse.model.resource(root);
  const unknown = given.find((name) => !declaration || !fieldOf(declaration, name));
  if (unknown !== undefined) {
    throw badRequest(`aa (announcedAttribute) holds ${quote(unknown)}, which ${root} does not have; use short names`);
  }
  attributes.aa = [...new Set(given)].filter((name) => name === 'lbl' || announcementOf(name) === 'named');
  if (attributes.aa.length === 0) delete attributes.aa;
}

export async function checkNewOriginal(
  context: Context,
  draft: Draft<Announceable>,
  parent: StoredResource,
): Promise<void> {
  const { attributes } = draft;
  if (attributes.aa) settleNames(context, draft, attributes.aa);
  if (!attributes.at) return;
  if (isInstance(draft)) {
    if ('dcnt' in attributes) throw badRequest('dcnt cannot count the retrievals of a copy; leave out dcnt or at');
    const stray = attributes.at.find((entry) => entryFor(parent, entry) === undefined);
    if (stray === undefined) attributes.at = [...new Set(attributes.at)];
    else
      throw badRequest(
        `an instance is announced below its parent's copy; put ${quote(stray)} in the parent's at first`,
      );
  } else attributes.at = await settleTargets(context, attributes.at);
}

export async function checkChangedOriginal(
  context: Context,
  draft: Draft<Announceable>,
  changes: Content,
  before: StoredResource,
): Promise<void> {
  const { attributes } = draft;
  // Announcing shows a resource to another CSE from now on, which is as much as giving a right.
  if (isFromTenant(context)) {
    await authorize(context, before, 'retrieve');
    await authorizeRelinking(context, before);
  }
  if (changes.aa && attributes.aa) settleNames(context, draft, attributes.aa);
  if (changes.at && attributes.at) attributes.at = await settleTargets(context, attributes.at, before);
}
