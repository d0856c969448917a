import { parseDuration } from '../../time.js';
import { regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, enumeration, list, type ValueType } from '../schema.js';
import { duration, token } from '../values.js';

const threshold: ValueType = {
  kind: 'string',
  test: (value) => parseDuration(value) !== undefined,
  expected: 'a duration such as PT2S, or a number of seconds',
  orInteger: true,
};

/** From Release 4. Its text is not at hand, so names and values follow ACME's practice. */
export const timeSyncBeacon = declareResource({
  ty: T.timeSyncBeacon,
  name: 'TimeSyncBeacon',
  long: 'timeSyncBeacon',
  root: 'm2m:tsb',
  fields: {
    ...regular,
    bcnr: attribute('beaconRequester', token, 'O', 'O'),
    bcnc: attribute('beaconCriteria', enumeration({ 1: 'periodic', 2: 'loss of synchronization' }), 'M', 'O'),
    bcni: attribute('beaconInterval', duration, 'O', 'O'),
    bcnt: attribute('beaconThreshold', threshold, 'O', 'O'),
    bcnu: attribute('beaconNotificationURIs', list(token, 1), 'M', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});
