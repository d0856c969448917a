import { cr, loc, or, regular, st, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource } from '../schema.js';
import { boolean, nonNegative, text } from '../values.js';

export const container = declareResource({
  ty: T.container,
  name: 'Container',
  long: 'container',
  root: 'm2m:cnt',
  fields: {
    ...regular,
    loc,
    st,
    cr,
    mni: attribute('maxNrOfInstances', nonNegative, 'O', 'O'),
    mbs: attribute('maxByteSize', nonNegative, 'O', 'O'),
    mbis: attribute('maxByteSizePerInstance', nonNegative, 'O', 'O'),
    mia: attribute('maxInstanceAge', nonNegative, 'O', 'O'),
    cni: assigned('currentNrOfInstances', nonNegative),
    cbs: assigned('currentByteSize', nonNegative),
    li: attribute('locationID', text, 'NP', 'NP'),
    or,
    disr: attribute('disableRetrieval', boolean, 'O', 'O'),
  },
  unsupported: [...unsupportedEverywhere],
  children: [
    T.container,
    T.contentInstance,
    T.subscription,
    T.semanticDescriptor,
    T.action,
    T.flexContainer,
    T.timeSeries,
  ],
});
