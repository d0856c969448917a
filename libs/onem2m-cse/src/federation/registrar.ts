/** Requests of an MN-CSE to its registrar, on its own account. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  isSuccess,
  messageOf,
  OneM2MError,
  reasonOf,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Cse } from '../cse.js';
import { inTurn, recordAttempt } from '../outbound/reachability.js';
import { uniqueId } from '../tree/ids.js';

export type OwnRequest = Pick<RequestPrimitive, 'op' | 'to' | 'ty' | 'pc' | 'rqet' | 'vsi'>;

export function contentOf<T>(response: ResponsePrimitive, root: string): T {
  if (!isSuccess(response.rsc)) throw new OneM2MError(response.rsc, reasonOf(response));
  const content = response.pc?.[root];
  if (!content) throw new Error(`its answer holds no ${root}; is it a oneM2M CSE?`);
  return content as T;
}

/** Tries each of the registrar's URLs. Everything asked here is safe to repeat. */
export async function askRegistrar(
  cse: Cse,
  request: OwnRequest,
  limits: { timeoutMs: number; signal?: AbortSignal } = {
    timeoutMs: cse.settings.requestTimeout,
    signal: cse.stopping,
  },
): Promise<ResponsePrimitive> {
  const peer = cse.registrarId ?? '';
  const options = { format: 'json', peer, ...limits } as const;
  const failures: string[] = [];
  let status: number = Status.targetNotReachable;
  for (const url of inTurn(cse, peer, cse.settings.registrar)) {
    if (limits.signal?.aborted) break;
    try {
      const response = await cse.send(url, { ...request, fr: cse.cseId, rqi: uniqueId('reg-'), rvi: '3' }, options);
      recordAttempt(cse, peer, 'poa', url);
      // The HTTP client frees the connection only then. Sooner, the next request would open another.
      await nextTurn();
      return response;
    } catch (error) {
      recordAttempt(cse, peer, 'poa', url, messageOf(error));
      failures.push(messageOf(error));
      // WebSocket and MQTT refuse a credential with the connection.
      if (error instanceof OneM2MError && error.status === Status.securityAssociationRequired) ({ status } = error);
    }
  }
  throw new OneM2MError(status, failures.join('; '));
}
