/** From a request that MQTT, WebSocket or CoAP has read, to the pipeline. */
import {
  cseIdOf,
  errorResponse,
  type Limits,
  messageOf,
  OneM2MError,
  Operation,
  type ReceivedRequest,
  type RequestPrimitive,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Arrival } from '#runtime';
import { localStemOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';

/** Levels that an answer wraps around its resources. Each level of a returned tree adds two more. */
const ANSWER_LEVELS = 16;

export function limitsOf({ model, settings: { maxBody, maxNesting, maxDepth } }: Cse): Limits {
  return { model, maxBody, maxDepth: maxNesting, maxAnswerDepth: maxNesting + 2 * maxDepth + ANSWER_LEVELS };
}

/** A message somewhat past the limit still gets an answer that says so. One past this ends the connection. */
export function largestMessageOf({ settings }: Cse): number {
  return 2 * settings.maxBody + 65_536;
}

/** Whether a canonical originator is a CSE rather than an AE. */
export function isCse(cse: Cse, originator: string): boolean {
  return originator !== '' && cseIdOf(originator) === originator && localStemOf({ cse }, originator) === undefined;
}

/** The AE-ID that a registration got. It ends the new resource's address, whatever `rcn` left of the content. */
export function assignedAeId({ request }: ReceivedRequest, { rsc, location }: ResponsePrimitive): string | undefined {
  return request?.ty === ResourceType.ae && rsc === Status.created ? location?.split('/').at(-1) : undefined;
}

/** What a binding finds out about a request. It throws to refuse it. */
export type Admit = (request: RequestPrimitive) => Admission | Promise<Admission>;
export type Admission = Pick<Arrival, 'identity' | 'via'> & { readonly fr?: string };

/** For what comes over the connection that this CSE opened to its registrar. */
export function fromRegistrar({ registrarId = '' }: Cse, isProved: boolean): Admit {
  return ({ fr }) => ({
    identity: isProved ? registrarId : undefined,
    via: [registrarId],
    // An originator without a CSE-ID is one of the registrar's, never this CSE's own AE or admin.
    fr: fr?.startsWith('/') ? fr : `${registrarId}/${fr}`,
  });
}

/** Devices put the path of an HTTP URL into `to`, where its slash would make the CSE's name a CSE-ID. */
function withoutPathSlash({ cseId, cseName }: Cse, to: string): string {
  return `/${cseName}` !== cseId && `${to}/`.startsWith(`/${cseName}/`) ? to.slice(1) : to;
}

/** Never rejects. A request that does not get as far as the pipeline is shown to the observers too. */
export async function serve(
  cse: Cse,
  { request, error, format, rqi }: ReceivedRequest,
  how: Pick<Arrival, 'binding' | 'peerAddress' | 'hangUp'>,
  admit?: Admit,
): Promise<ResponsePrimitive> {
  try {
    if (!request) throw error;
    const { fr = request.fr, ...admission } = (await admit?.(request)) ?? {};
    const to = admission.via ? request.to : withoutPathSlash(cse, request.to);
    const response = await cse.handle({ ...request, to, ...(fr && { fr }) }, { ...how, format, ...admission });
    // For `withLocation` at the CSE that forwarded it.
    return admission.via && response.location ? { ...response, fr: response.location } : response;
  } catch (failure) {
    if (!(failure instanceof OneM2MError)) cse.log.error({ rqi, ...how }, `request failed: ${messageOf(failure)}`);
    const response = { ...errorResponse(failure, rqi?.toString()), rvi: request?.rvi };
    const seen = { request: request ?? { op: Operation.retrieve, to: '', rqi: response.rqi }, response };
    const exchange = {
      direction: 'in',
      ...seen,
      arrival: { ...how, format },
      started: Date.now(),
      durationMs: 0,
    } as const;
    for (const observer of cse.observers) observer(exchange);
    return response;
  }
}
