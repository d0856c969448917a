import { Status } from '../status.js';

/** TS-0008 table 6.2.4-1. Any other 4xxx is 4.00, and anything else 5.00. */
const STATUSES_BY_CODE: Record<string, number[]> = {
  '2.01': [2001, 1001, 1002],
  '2.02': [2002],
  '2.04': [2004, 2000, 1000],
  '4.00': [4000, 5106, 5219, 5220, 6010, 6022, 6023, 6024, 6028, 6029],
  '4.02': [4120, 4122],
  '4.03': [
    4103, 4101, 4105, 4106, 4107, 4108, 4109, 4111, 4112, 4113, 4114, 4115, 4116, 4117, 4126, 4127, 4128, 5105, 5203,
    5205, 5208, 5214, 5215, 5218, 5222,
  ],
  '4.04': [4004, 4118, 4119, 4121, 5103, 5107, 6003, 6005],
  '4.05': [4005],
  '4.06': [5207],
  '4.15': [4015],
  '5.01': [5001, 4001, 4125, 5206],
  '5.04': [4008, 6030, 6031],
};

const CODES = new Map(
  Object.entries(STATUSES_BY_CODE).flatMap(([code, statuses]) => statuses.map((status) => [status, code] as const)),
);

export function coapCodeOf(rsc: number, isRetrieve: boolean): string {
  if (rsc === Status.ok && isRetrieve) return '2.05';
  return CODES.get(rsc) ?? (rsc >= 4000 && rsc < 5000 ? '4.00' : '5.00');
}

/** Not in the table, and no fault of the message. 4.08 is a block-wise transfer that the peer forgot. */
const PASSING: Record<string, number> = {
  '4.01': Status.securityAssociationRequired,
  '4.08': Status.requestTimeout,
  '4.29': Status.notAcceptable,
};

/** For a peer that sends no oneM2M-RSC. */
export function statusOfCoap(code: string): number {
  if (code.startsWith('2') && code !== '2.01' && code !== '2.02') return Status.ok;
  const listed = code === '4.02' ? undefined : (STATUSES_BY_CODE[code]?.[0] ?? PASSING[code]);
  return listed ?? (code.startsWith('4') ? Status.badRequest : Status.internalServerError);
}
