import { loc, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, list } from '../schema.js';
import { text, token } from '../values.js';

/** TS-0004 7.4.18 */
export const node = declareResource({
  ty: T.node,
  name: 'NodeResource',
  long: 'node',
  root: 'm2m:nod',
  fields: {
    ...regular,
    loc,
    ni: attribute('nodeID', token, 'M', 'O'),
    hcl: attribute('hostedCSELink', token, 'O', 'O'),
    hael: attribute('hostedAELinks', list(token, 1), 'O', 'O'),
    hsl: attribute('hostedServiceLinks', list(token, 1), 'O', 'O'),
    mgca: attribute('mgmtClientAddress', text, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere, 'rms', 'nid', 'nty'],
  children: [T.mgmtObj, T.subscription, T.semanticDescriptor, T.schedule, T.action, T.flexContainer],
});
