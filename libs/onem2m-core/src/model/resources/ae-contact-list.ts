import { universal } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource } from '../schema.js';
import { nonNegative, token, tokens } from '../values.js';

const readOnly = { ...universal, lbl: attribute('labels', tokens, 'NP', 'NP') };

/** TS-0004 7.4.53 */
export const aeContactList = declareResource({
  ty: T.aeContactList,
  name: 'AeContactList',
  long: 'AEContactList',
  root: 'm2m:alst',
  creatable: false,
  fields: {
    ...readOnly,
    acpi: attribute('accessControlPolicyIDs', tokens, 'NP', 'NP'),
    nic: assigned('numberImpactedCSEs', nonNegative),
  },
  unsupported: [],
  children: [T.aeContactListPerCse, T.subscription],
});

/** TS-0004 7.4.54 */
export const aeContactListPerCse = declareResource({
  ty: T.aeContactListPerCse,
  name: 'AeContactListPerCse',
  long: 'AEContactListPerCSE',
  root: 'm2m:alpc',
  creatable: false,
  fields: { ...readOnly, csi: assigned('CSE-ID', token), ail: assigned('AE-IDList', tokens) },
  unsupported: [],
  children: [],
});
