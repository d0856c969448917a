import type { FilterCriteria, ResponseTypeInfo } from './model/types.generated.js';
import { OneM2MError, Status } from './status.js';

export const Operation = { create: 1, retrieve: 2, update: 3, delete: 4, notify: 5 } as const;
export type Operation = (typeof Operation)[keyof typeof Operation];

/** The bits of `acop` (TS-0004 6.3.4.2.29). */
export const Permission = {
  create: 1,
  retrieve: 2,
  update: 4,
  delete: 8,
  notify: 16,
  discover: 32,
  all: 63,
} as const;

/** The values of `rcn` (TS-0004 6.3.4.2.7). */
export const ResultContent = {
  nothing: 0,
  attributes: 1,
  hierarchicalAddress: 2,
  addressAndAttributes: 3,
  attributesAndChildren: 4,
  attributesAndChildReferences: 5,
  childReferences: 6,
  originalResource: 7,
  children: 8,
  modifiedAttributes: 9,
  semanticContent: 10,
  discoveryReferences: 11,
  permissions: 12,
} as const;

/** The values of `net` (TS-0004 6.3.4.2.19). */
export const EventType = {
  updated: 1,
  deleted: 2,
  childCreated: 3,
  childDeleted: 4,
  retrievedWithoutChild: 5,
  triggerReceived: 6,
  blockingUpdate: 7,
  missingData: 8,
} as const;

/** A body in its JSON shape, whatever format it travels in: `{ 'm2m:cin': { con: 'ON' } }`. */
export type Content = Record<string, unknown>;

/** A request, apart from any protocol (TS-0004 6.4.1). */
export interface RequestPrimitive {
  /** operation */
  op: Operation;
  /** to */
  to: string;
  /** from */
  fr?: string;
  /** requestIdentifier */
  rqi?: string;
  /** releaseVersionIndicator */
  rvi?: string;
  /** resourceType, on create */
  ty?: number;
  /** name: Release 1's way to name the new resource */
  nm?: string;
  /** primitiveContent */
  pc?: Content;
  /** originatingTimestamp */
  ot?: string;
  /** requestExpirationTimestamp: a timestamp, or milliseconds from now */
  rqet?: string;
  /** resultExpirationTimestamp */
  rset?: string;
  /** operationExecutionTime */
  oet?: string;
  /** responseType */
  rt?: ResponseTypeInfo;
  /** resultPersistence */
  rp?: string;
  /** resultContent */
  rcn?: number;
  /** eventCategory */
  ec?: number;
  /** groupRequestIdentifier */
  gid?: string;
  /** filterCriteria */
  fc?: FilterCriteria;
  /** desiredIdentifierResultType: 1 structured, 2 unstructured */
  drt?: number;
  /** semanticQueryIndicator */
  sqi?: boolean;
  /** vendorInformation */
  vsi?: string;
}

/** A response, apart from any protocol (TS-0004 6.4.2). */
export interface ResponsePrimitive {
  /** responseStatusCode */
  rsc: number;
  /** requestIdentifier */
  rqi?: string;
  /** primitiveContent */
  pc?: Content;
  /** to */
  to?: string;
  /** from */
  fr?: string;
  /** originatingTimestamp */
  ot?: string;
  /** resultExpirationTimestamp */
  rset?: string;
  /** eventCategory */
  ec?: number;
  /** contentStatus: 1 partial, 2 full */
  cnst?: number;
  /** contentOffset: the `ofst` that continues a partial result */
  cnot?: number;
  /** releaseVersionIndicator */
  rvi?: string;
  /** vendorInformation */
  vsi?: string;
  /** Address of a created resource, for bindings that carry one beside the content. Never serialized. */
  location?: string;
}

/** The values of `drt`. */
export const AddressForm = { structured: 1, unstructured: 2 } as const;

/** The values of `cnst`. */
export const ContentStatus = { partial: 1, full: 2 } as const;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** With `rt` 5 the request is carried out, and its binding sends no response primitive. */
export function wantsNoResponse(request: RequestPrimitive): boolean {
  return request.rt?.rtv === 5;
}

/** The answer for a failure. Only a `OneM2MError` shows its message: others may hold internals. */
export function errorResponse(error: unknown, rqi?: string): ResponsePrimitive {
  return error instanceof OneM2MError
    ? { rsc: error.status, rqi, pc: { 'm2m:dbg': error.message } }
    : {
        rsc: Status.internalServerError,
        rqi,
        pc: { 'm2m:dbg': "the request failed inside the receiver; the receiver's log has the cause" },
      };
}

/** What a failed response says about itself. */
export function reasonOf(response: ResponsePrimitive): string {
  const debug = response.pc?.['m2m:dbg'];
  return typeof debug === 'string' ? debug : `status ${response.rsc}`;
}
