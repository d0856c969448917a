import { cr, st, universal, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource, defaulted } from '../schema.js';
import { anything, nonNegative, positive, text, timestamp, tokens } from '../values.js';

export const contentInstance = declareResource({
  ty: T.contentInstance,
  name: 'ContentInstance',
  long: 'contentInstance',
  root: 'm2m:cin',
  fields: {
    ...universal,
    lbl: attribute('labels', tokens, 'O', 'NP'),
    et: defaulted('expirationTime', timestamp, 'NP'),
    st,
    cr,
    cnf: attribute('contentInfo', text, 'O', 'NP'),
    cs: assigned('contentSize', nonNegative),
    or: attribute('ontologyRef', text, 'O', 'NP'),
    con: attribute('content', anything, 'M', 'NP'),
    dcnt: attribute('deletionCnt', positive, 'O', 'NP'),
    dgt: attribute('dataGenerationTime', timestamp, 'O', 'NP'),
  },
  unsupported: [...unsupportedEverywhere, 'conr'],
  children: [],
});
