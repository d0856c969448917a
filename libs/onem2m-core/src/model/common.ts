/** Attributes that many resource types share (TS-0001 9.6.1.3), in XML order (TS-0004 6.3.6). */
import { describeGeometry, GEOMETRY_TYPES, readGeometry } from '../geometry.js';
import { quote } from '../status.js';
import {
  assigned,
  type Attribute,
  attribute,
  defaulted,
  enumeration,
  list,
  required,
  type Struct,
  struct,
} from './schema.js';
import { nonNegative, positive, resourceName, text, textThat, timestamp, token, tokens, url } from './values.js';

const serialization = textThat(
  (value) => /^(application\/(vnd\.onem2m-[a-z]+\+)?)?(json|xml|cbor)$/i.test(value),
  'application/json, application/xml or application/cbor',
);

export const universal = {
  rn: { ...defaulted('resourceName', resourceName, 'NP'), xml: 'attribute' as const },
  ty: assigned('resourceType', positive),
  ri: assigned('resourceID', text),
  pi: assigned('parentID', text),
  ct: assigned('creationTime', timestamp),
  lt: assigned('lastModifiedTime', timestamp),
  lbl: attribute('labels', tokens, 'O', 'O'),
};

export const acpi = attribute('accessControlPolicyIDs', list(token, 1), 'O', 'O');
export const et: Attribute = { ...defaulted('expirationTime', timestamp, 'O'), resets: true };
const daci = attribute('dynamicAuthorizationConsultationIDs', list(token, 1), 'O', 'O');
export const regular = { ...universal, acpi, et, daci, cstn: attribute('custodian', token, 'O', 'O') };

export const st = assigned('stateTag', nonNegative);
export const cr = attribute('creator', text, 'O', 'NP');
export const or = attribute('ontologyRef', text, 'O', 'O');
export const nl = attribute('nodeLink', token, 'O', 'O');
export const poa = attribute('pointOfAccess', list(url), 'O', 'O');
export const csz = attribute('contentSerialization', list(serialization), 'O', 'O');
export const cseType = enumeration({ 1: 'IN-CSE', 2: 'MN-CSE', 3: 'ASN-CSE' });

export const geometryType = enumeration(GEOMETRY_TYPES);

const location: Struct = {
  ...struct('Location', { typ: required('type', geometryType), crd: required('coordinates', text) }),
  fault: ({ typ, crd }) =>
    readGeometry(typ as number, crd as string)
      ? undefined
      : `crd must be a text with ${describeGeometry(typ as number)}; not ${quote(crd)}`,
};
/** From Release 4. */
export const loc = attribute('location', location, 'O', 'O');

/** Announcement, dynamic authorization and location: valid on most types, and not implemented unless declared. */
export const unsupportedEverywhere = ['at', 'aa', 'ast', 'daci', 'loc'];
