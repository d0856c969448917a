import { badRequest, OneM2MError, Status, withArticle } from '#core';
import type { StoredResource } from '#store';
import { authorize } from '../access/authorize.js';
import { checkVerification } from '../notifications/verification.js';
import type { Outcome } from '../tree/behaviour.js';
import type { Context } from '../tree/context.js';
import { offerNotification } from '../tree/request-listeners.js';

export async function notify(context: Context, target: StoredResource): Promise<Outcome> {
  const { cse, request } = context;
  const roots = Object.keys(request.pc ?? {});
  const resource = cse.model.resource(roots[0] ?? '');
  if (resource) {
    throw badRequest(
      `to create ${withArticle(resource.long)}, send ty ${resource.ty}; in HTTP, add ";ty=${resource.ty}" to Content-Type`,
    );
  }
  const taken = offerNotification(context, target);
  if (taken) return taken;
  const behaviour = cse.behaviours.get(target.attributes.ty);
  if (!behaviour?.onNotify) {
    throw new OneM2MError(
      target.path === '' ? Status.badRequest : Status.operationNotAllowed,
      'a request without ty is a notification, which goes to an AE or a remoteCSE',
    );
  }
  if (roots.length !== 1) throw badRequest('a notification needs a body with one m2m:sgn');
  await checkVerification(context, target);
  await authorize(context, target, 'notify');
  return behaviour.onNotify(context, target);
}
