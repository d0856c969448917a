/** Release 4's action and dependency. Their text is not at hand, so names and values follow ACME's practice. */
import { cr, regular, unsupportedEverywhere } from '../common.js';
import { requestPrimitive, responsePrimitive } from '../messages.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, enumeration, required, struct } from '../schema.js';
import { anything, boolean, positive, token, tokens } from '../values.js';

const operator = enumeration({
  1: 'equal',
  2: 'not equal',
  3: 'greater than',
  4: 'less than',
  5: 'greater or equal',
  6: 'less or equal',
});

const criteria = struct('EvalCriteria', {
  sbjt: required('subject', token),
  optr: required('operator', operator),
  thld: required('threshold', anything),
});

export const action = declareResource({
  ty: T.action,
  name: 'Action',
  long: 'action',
  root: 'm2m:actr',
  fields: {
    ...regular,
    cr,
    apy: attribute('actionPriority', positive, 'O', 'O'),
    sri: attribute('subjectResourceID', token, 'O', 'O'),
    evc: attribute('evalCriteria', criteria, 'O', 'O'),
    evm: attribute('evalMode', enumeration({ 0: 'off', 1: 'once', 2: 'periodic', 3: 'continuous' }), 'M', 'O'),
    ecp: attribute('evalControlParam', positive, 'O', 'O'),
    dep: attribute('dependencies', tokens, 'O', 'O'),
    orc: attribute('objectResourceID', token, 'M', 'O'),
    apv: attribute('actionPrimitive', requestPrimitive, 'M', 'O'),
    air: attribute('actionResult', responsePrimitive, 'NP', 'NP'),
  },
  unsupported: [...unsupportedEverywhere, 'ipu'],
  children: [T.dependency, T.schedule, T.subscription],
});

export const dependency = declareResource({
  ty: T.dependency,
  name: 'Dependency',
  long: 'dependency',
  root: 'm2m:depr',
  fields: {
    ...regular,
    cr,
    sfc: attribute('sufficient', boolean, 'M', 'O'),
    evc: attribute('evalCriteria', criteria, 'M', 'O'),
    rri: attribute('referencedResourceID', token, 'M', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});
