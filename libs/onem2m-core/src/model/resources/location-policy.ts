import { regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, attribute, declareResource, defaulted, enumeration, list } from '../schema.js';
import { anything, boolean, duration, resourceName, text } from '../values.js';

const source = enumeration({ 1: 'network based', 2: 'device based', 3: 'sharing based' });
const event = enumeration({ 1: 'entering', 2: 'leaving', 3: 'inside', 4: 'outside' });

/** TS-0004 7.4.10 */
export const locationPolicy = declareResource({
  ty: T.locationPolicy,
  name: 'LocationPolicy',
  long: 'locationPolicy',
  root: 'm2m:lcp',
  fields: {
    ...regular,
    los: attribute('locationSource', source, 'M', 'NP'),
    lit: defaulted('locationInformationType', enumeration({ 1: 'position fix', 2: 'geo-fence event' }), 'O'),
    lou: attribute('locationUpdatePeriod', list(duration, 1), 'O', 'O'),
    lot: attribute('locationTargetID', text, 'O', 'NP'),
    lor: attribute('locationServer', text, 'O', 'NP'),
    loi: assigned('locationContainerID', text),
    lon: attribute('locationContainerName', resourceName, 'O', 'NP'),
    lost: assigned('locationStatus', text),
    gta: attribute('geographicalTargetArea', anything, 'O', 'O'),
    gec: attribute('geofenceEventCriteria', event, 'O', 'O'),
    aid: attribute('authID', text, 'O', 'NP'),
    rlkl: attribute('retrieveLastKnownLocation', boolean, 'O', 'O'),
    luec: attribute('locationUpdateEventCriteria', enumeration({ 0: 'location change' }), 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});
