import { cr, loc, or, regular, universal, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource, defaulted, list } from '../schema.js';
import { anything, boolean, contentInfo, moment, nonNegative, positive, timestamp, tokens } from '../values.js';

/** The longest `mdlt`, which is stored again with every instance. */
export const MOST_MISSING_POINTS = 10_000;

/** TS-0004 7.4.38 */
export const timeSeries = declareResource({
  ty: T.timeSeries,
  name: 'TimeSeries',
  long: 'timeSeries',
  root: 'm2m:ts',
  fields: {
    ...regular,
    loc,
    cr,
    mni: attribute('maxNrOfInstances', nonNegative, 'O', 'O'),
    mbs: attribute('maxByteSize', nonNegative, 'O', 'O'),
    mia: attribute('maxInstanceAge', nonNegative, 'O', 'O'),
    cni: assigned('currentNrOfInstances', nonNegative),
    cbs: assigned('currentByteSize', nonNegative),
    pei: attribute('periodicInterval', positive, 'O', 'O'),
    peid: attribute('periodicIntervalDelta', nonNegative, 'O', 'O'),
    mdd: { ...defaulted('missingDataDetect', boolean, 'O'), resets: true },
    mdn: attribute('missingDataMaxNr', { kind: 'integer', min: 1, max: MOST_MISSING_POINTS }, 'O', 'O'),
    mdlt: attribute('missingDataList', list(timestamp), 'NP', 'NP'),
    mdc: assigned('missingDataCurrentNr', nonNegative),
    mdt: attribute('missingDataDetectTimer', positive, 'O', 'O'),
    or,
    cnf: attribute('contentInfo', contentInfo, 'O', 'NP'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription, T.semanticDescriptor, T.action, T.timeSeriesInstance],
});

/** TS-0004 7.4.39 */
export const timeSeriesInstance = declareResource({
  ty: T.timeSeriesInstance,
  name: 'TimeSeriesInstance',
  long: 'timeSeriesInstance',
  root: 'm2m:tsi',
  fields: {
    ...universal,
    lbl: attribute('labels', tokens, 'O', 'NP'),
    et: defaulted('expirationTime', timestamp, 'NP'),
    dgt: attribute('dataGenerationTime', moment, 'M', 'NP'),
    con: attribute('content', anything, 'M', 'NP'),
    snr: attribute('sequenceNr', nonNegative, 'O', 'NP'),
    cs: assigned('contentSize', nonNegative),
  },
  unsupported: unsupportedEverywhere,
  children: [],
});
