import {
  type Ae,
  type Format,
  formatOf,
  OneM2MError,
  type RemoteCse,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Call } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';

export type Entity = StoredResource<Ae> | StoredResource<RemoteCse>;

/** The request's own format, unless the entity lists others in `csz`. */
function formatFor(entity: Entity, own: Format): Format {
  const accepted = entity.attributes.csz?.flatMap((mediaType) => formatOf(mediaType) ?? []) ?? [];
  return accepted.includes(own) ? own : (accepted[0] ?? own);
}

/** Sends a request to a registered AE or a neighbouring CSE, trying its points of access in turn. */
export async function deliver(call: Call, entity: Entity, request: RequestPrimitive): Promise<ResponsePrimitive> {
  const { cse, arrival } = call;
  const options = {
    format: formatFor(entity, arrival.format),
    timeoutMs: cse.settings.requestTimeout,
    via: [...(arrival.via ?? []), cse.cseId],
    direct: 'aei' in entity.attributes,
    signal: arrival.own ? cse.stopping : undefined,
  };
  const failures: string[] = [];
  for (const url of entity.attributes.poa ?? []) {
    try {
      return await cse.send(url, request, options);
    } catch (error) {
      if (!(error instanceof OneM2MError)) throw error;
      // Another address is tried only when this one cannot have got the request.
      if (error.status !== Status.targetNotReachable) {
        throw new OneM2MError(error.status, `on the hop from ${cse.cseId} to ${entity.owner}: ${error.message}`);
      }
      failures.push(error.message);
    }
  }
  const cause = failures.join('; ') || 'it has no poa (pointOfAccess)';
  throw new OneM2MError(Status.targetNotReachable, `${cse.cseId} cannot reach ${entity.owner}: ${cause}`);
}
