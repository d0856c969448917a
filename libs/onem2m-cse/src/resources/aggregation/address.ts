/**
 * The address at which a group collects its members' notifications for one subscriber (TS-0004 7.4.14.2.2). It
 * carries the targets that it stands for, signed with the group's key, so nothing outlives the subscriptions.
 */
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { badRequest, type Content, type Group, isRecord, Operation, standardModel, validateAttributes } from '#core';
import type { StoredResource } from '#store';
import type { Asker } from '../../notifications/outbox.js';
import { verifyTargets } from '../../notifications/verification.js';
import { type Context, isWriting } from '../../tree/context.js';
import { addressOf } from '../../tree/resolve.js';

/** No resource can have this name. */
export const COLLECTOR = '_agn';
const LONGEST_ADDRESS = 2000;

export interface Forwarding extends Asker {
  readonly subscriber: string;
  readonly nu: readonly string[];
}

const sign = (key: string, text: string): string => createHmac('sha256', key).update(text).digest('base64url');
const keyOf = ({ state }: StoredResource): string | undefined => state?.aggregationKey as string | undefined;

/** What the segments after the collector's name stand for, if the group issued them. */
export function forwardingAt(
  group: StoredResource,
  [text = '', signature = '', ...rest]: readonly string[],
): Forwarding | undefined {
  const key = keyOf(group);
  if (key === undefined || rest.length > 0) return undefined;
  const [given, right] = [Buffer.from(signature), Buffer.from(sign(key, text))];
  if (given.length !== right.length || !timingSafeEqual(given, right)) return undefined;
  return JSON.parse(Buffer.from(text, 'base64url').toString()) as Forwarding;
}

/** The body to send to the members. A subscription with `nfu` gets the group's address in place of its targets. */
export async function bodyForMembers(context: Context, group: StoredResource<Group>): Promise<Content | undefined> {
  const { cse, request, arrival, originator } = context;
  const { op, pc, rvi } = request;
  const given = pc?.['m2m:sub'];
  const declaration = standardModel.resource('m2m:sub');
  if (!isRecord(given) || !given.nfu || !declaration || !isWriting(context) || op === Operation.delete) return pc;
  validateAttributes(declaration, op === Operation.create ? 'create' : 'update', given);
  const nu = given.nu as string[] | undefined;
  if (!nu) throw badRequest('through a group, nfu (notificationForwardingURI) goes together with nu');

  const { format, binding, identity } = arrival;
  const own = addressOf(cse, group);
  const forwarding: Forwarding = { nu, subscriber: originator, format, rvi, arrival: { binding, format, identity } };
  const text = Buffer.from(JSON.stringify(forwarding)).toString('base64url');
  if (text.length > LONGEST_ADDRESS)
    throw badRequest('nu is too long for a group to aggregate for; use fewer targets, or fewer levels of groups');
  await verifyTargets(context, { sur: own, format, rvi }, nu);
  const key = keyOf(group) ?? randomBytes(32).toString('base64url');
  if (key !== keyOf(group)) await context.store.replace({ ...group, state: { ...group.state, aggregationKey: key } });
  return { ...pc, 'm2m:sub': { gpi: own, ...given, nu: [`${own}/${COLLECTOR}/${text}/${sign(key, text)}`] } };
}
