import { acpi, universal } from '../common.js';
import { requestPrimitive, responsePrimitive } from '../messages.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource, enumeration, type Struct, struct } from '../schema.js';
import { content, positive, text, timestamp, tokens } from '../values.js';

function partOf(name: string, whole: Struct, members: readonly string[]): Struct {
  return struct(name, Object.fromEntries(Object.entries(whole.fields).filter(([each]) => members.includes(each))));
}

/** TS-0004 6.3.5.4 */
const parameters = ['ty', 'ot', 'rqet', 'rset', 'oet', 'rt', 'rp', 'rcn', 'ec', 'gid', 'fc', 'drt', 'rvi', 'vsi'];
const result = ['rsc', 'rqi', 'pc', 'to', 'fr', 'ot', 'rset', 'ec', 'cnst', 'cnot'];
const status = enumeration({ 1: 'completed', 2: 'failed', 3: 'pending', 4: 'forwarded', 5: 'partially completed' });

export const request = declareResource({
  ty: T.request,
  name: 'RequestResource',
  long: 'request',
  root: 'm2m:req',
  creatable: false,
  fields: {
    ...universal,
    lbl: attribute('labels', tokens, 'NP', 'NP'),
    acpi,
    et: assigned('expirationTime', timestamp),
    op: assigned('operation', positive),
    tg: assigned('target', text),
    org: assigned('originator', text),
    rid: assigned('requestID', text),
    mi: assigned('metaInformation', partOf('MetaInformation', requestPrimitive, parameters)),
    pc: attribute('primitiveContent', content, 'NP', 'NP'),
    rs: assigned('requestStatus', status),
    ors: assigned('operationResult', partOf('OperationResult', responsePrimitive, result)),
  },
  unsupported: ['daci'],
  children: [T.subscription],
});
