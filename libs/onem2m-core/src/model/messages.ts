/** Everything on the wire that is not a resource: parameters, notifications and other bodies. */
import { geometryType } from './common.js';
import { securityInfo } from './resources/consultation.js';
import { eventType, operationMonitor, timeAndStateConditions } from './resources/subscription.js';
import { enumeration, list, optional, repeated, required, struct, type ValueType } from './schema.js';
import {
  anything,
  boolean,
  content,
  deadline,
  nonNegative,
  positive,
  text,
  timestamp,
  token,
  tokens,
} from './values.js';

const attributeMatch = repeated(
  struct('AttributeMatch', { nm: required('name', token), val: required('value', anything) }),
);

/** TS-0004 6.3.5.8 */
export const filterCriteria = struct(
  'FilterCriteria',
  {
    ...timeAndStateConditions,
    lbl: optional('labels', tokens),
    clbl: optional('childLabels', tokens),
    palb: optional('parentLabels', tokens),
    lbq: optional('labelsQuery', text),
    ty: optional('resourceType', list(positive)),
    chty: optional('childResourceType', list(positive)),
    pty: optional('parentResourceType', list(positive)),
    sza: optional('sizeAbove', nonNegative),
    szb: optional('sizeBelow', positive),
    cty: optional('contentType', repeated(text)),
    atr: optional('attribute', attributeMatch),
    catr: optional('childAttribute', attributeMatch),
    patr: optional('parentAttribute', attributeMatch),
    fu: optional('filterUsage', enumeration({ 1: 'discovery', 2: 'conditional', 3: 'IPE', 4: 'discovery-based' })),
    lim: optional('limit', nonNegative),
    fo: optional('filterOperation', enumeration({ 1: 'AND', 2: 'OR', 3: 'XOR' })),
    smf: optional('semanticsFilter', repeated(text)),
    gmty: optional('geometryType', geometryType),
    geom: optional('geometry', text),
    gsf: optional('geoSpatialFunction', enumeration({ 1: 'within', 2: 'contains', 3: 'intersects' })),
    lvl: optional('level', positive),
    ofst: optional('offset', positive),
    arp: optional('applyRelativePath', token),
    // Not in the standard. Mobius has it under the same name.
    la: optional('latest', positive),
  },
  ['cfs', 'cfq', 'gq', 'aq'],
);

export const responseType = struct('ResponseTypeInfo', {
  rtv: optional(
    'responseTypeValue',
    enumeration({ 1: 'non-blocking synch', 2: 'non-blocking asynch', 3: 'blocking', 4: 'flex', 5: 'no response' }),
  ),
  nu: optional('notificationURI', tokens),
});

/** TS-0004 6.4.1. Its TypeScript type is written by hand in primitives.ts. */
export const requestPrimitive = struct(
  'RequestPrimitive',
  {
    op: required('operation', enumeration({ 1: 'create', 2: 'retrieve', 3: 'update', 4: 'delete', 5: 'notify' })),
    to: required('to', text),
    fr: optional('from', text),
    rqi: optional('requestIdentifier', text),
    ty: optional('resourceType', positive),
    nm: optional('name', text),
    pc: optional('primitiveContent', content),
    ot: optional('originatingTimestamp', timestamp),
    rqet: optional('requestExpirationTimestamp', deadline),
    rset: optional('resultExpirationTimestamp', deadline),
    oet: optional('operationExecutionTime', deadline),
    rt: optional('responseType', responseType),
    rp: optional('resultPersistence', deadline),
    rcn: optional('resultContent', { kind: 'integer', min: 0, max: 12 }),
    ec: optional('eventCategory', positive),
    gid: optional('groupRequestIdentifier', text),
    fc: optional('filterCriteria', filterCriteria),
    drt: optional('desiredIdentifierResultType', enumeration({ 1: 'structured', 2: 'unstructured' })),
    sqi: optional('semanticQueryIndicator', boolean),
    rvi: optional('releaseVersionIndicator', text),
    vsi: optional('vendorInformation', text),
  },
  ['rids', 'da', 'tkns', 'tids', 'ltids', 'tqi', 'grtm', 'asi', 'aus', 'auri', 'omr', 'prpi', 'msu'],
);

const UNSUPPORTED_SWITCHES = ['da', 'tqi', 'asi', 'auri', 'sqi'];

/** A switch that is off asks for nothing, so a CSE that lacks its feature can still serve the request. */
export function asksForNothing(parameter: string, value: unknown): boolean {
  return UNSUPPORTED_SWITCHES.includes(parameter) && [false, 0, 'false', '0'].some((off) => off === value);
}

/** TS-0004 6.4.2. Its TypeScript type is written by hand in primitives.ts. */
export const responsePrimitive = struct('ResponsePrimitive', {
  rsc: required('responseStatusCode', positive),
  rqi: optional('requestIdentifier', text),
  pc: optional('primitiveContent', content),
  to: optional('to', text),
  fr: optional('from', text),
  ot: optional('originatingTimestamp', timestamp),
  rset: optional('resultExpirationTimestamp', deadline),
  ec: optional('eventCategory', positive),
  cnst: optional('contentStatus', enumeration({ 1: 'partial', 2: 'full' })),
  cnot: optional('contentOffset', positive),
  rvi: optional('releaseVersionIndicator', text),
  vsi: optional('vendorInformation', text),
});

/** TS-0004 6.3.5.13 */
const notification = struct('Notification', {
  nev: optional(
    'notificationEvent',
    struct('NotificationEvent', {
      rep: optional('representation', content),
      om: optional('operationMonitor', operationMonitor),
      net: optional('notificationEventType', eventType),
    }),
  ),
  vrq: optional('verificationRequest', boolean),
  sud: optional('subscriptionDeletion', boolean),
  sur: optional('subscriptionReference', text),
  cr: optional('creator', text),
  nfu: optional('notificationForwardingURI', text),
  ntt: optional('notificationTarget', text),
  trr: optional('targetRemovalRequest', boolean),
  tra: optional('targetRemovalAllowance', boolean),
  aerid: optional('AEReferenceIDChange', boolean),
  tid1: optional('trackingID1', text),
  tid2: optional('trackingID2', text),
});

export const childReferences = repeated(
  struct('ChildReference', {
    nm: { ...required('name', text), xml: 'attribute' },
    typ: { ...required('type', positive), xml: 'attribute' },
    spid: { ...optional('specializationID', text), xml: 'attribute' },
    val: { ...required('value', text), xml: 'text' },
  }),
);

/** The root elements of bodies that are not resources (TS-0004 7.5.2). */
export const messages: Readonly<Record<string, ValueType>> = {
  'm2m:rqp': requestPrimitive,
  'm2m:rsp': responsePrimitive,
  'm2m:sgn': notification,
  'm2m:agn': struct('AggregatedNotification', { 'm2m:sgn': required('notification', repeated(notification)) }),
  'm2m:agr': struct('AggregatedResponse', { 'm2m:rsp': optional('responsePrimitive', repeated(responsePrimitive)) }),
  'm2m:rce': struct('AddressedResource', { uri: required('URI', text) }),
  'm2m:rrl': struct('ResourceReferenceList', { rrf: optional('resourceRef', childReferences) }),
  'm2m:tsn': struct('TimeSeriesNotification', {
    mdlt: required('missingDataList', list(timestamp)),
    mdc: required('missingDataCurrentNr', nonNegative),
  }),
  'm2m:tsbn': struct('TimeSyncBeaconNotification', {
    tbr: required('timeSyncBeaconReference', text),
    ctm: required('currentTime', timestamp),
  }),
  'm2m:seci': securityInfo,
  'm2m:uril': tokens,
  'm2m:atrl': tokens,
  'm2m:uri': text,
  'm2m:qres': text,
  'm2m:dbg': text,
};
