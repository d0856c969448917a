import { Status } from '../status.js';

/** TS-0009 table 6.3.2-1 */
const CODES_BY_HTTP_STATUS: Record<number, number[]> = {
  202: [1000, 1001, 1002],
  200: [2000, 2002, 2004],
  201: [2001],
  400: [4000, 4102, 4110, 4120, 4122, 4123, 4143, 6010, 6022, 6023, 6024],
  403: [
    4103, 4101, 4106, 4107, 4108, 4109, 4111, 4112, 4113, 4114, 4115, 4116, 4117, 4126, 4127, 4128, 5105, 5203, 5205,
    5208, 5214, 5215, 5218, 5222,
  ],
  404: [4004, 4118, 4119, 4121, 5103, 5107, 6003, 6005],
  405: [4005],
  406: [5207],
  409: [4105, 4104, 4124, 5106, 5219, 5220, 6028, 6029],
  415: [4015],
  501: [5001, 4001, 4125, 5206],
  504: [4008, 6030, 6031],
};

const HTTP_STATUS = new Map(
  Object.entries(CODES_BY_HTTP_STATUS).flatMap(([http, codes]) => codes.map((code) => [code, Number(http)] as const)),
);

export function httpStatusOf(rsc: number): number {
  return HTTP_STATUS.get(rsc) ?? (rsc >= 4000 && rsc < 5000 ? 400 : 500);
}

/** Not in the table, and no fault of the message, so not to be read as a bad request. */
const PASSING: Record<number, number> = {
  401: Status.securityAssociationRequired,
  408: Status.requestTimeout,
  429: Status.notAcceptable,
};

/** For a peer that sends no X-M2M-RSC, as most notification receivers do. */
export function statusOfHttp(status: number): number {
  if (status >= 200 && status < 300 && status !== 201) return Status.ok;
  const listed = CODES_BY_HTTP_STATUS[status]?.[0] ?? PASSING[status];
  return listed ?? (status < 500 ? Status.badRequest : Status.internalServerError);
}
