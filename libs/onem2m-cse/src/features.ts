/** The services beside the pipeline: what each runs, and what each hears of the tree. */
import type Router from '@koa/router';
import type { Service } from '#runtime';
import { actionListener } from './actions/trigger.js';
import { announcerFor } from './announcement/announcer.js';
import { announcementListener } from './announcement/listener.js';
import { startConsole } from './console/console.js';
import type { Cse } from './cse.js';
import { startFederation } from './federation/federation.js';
import { groupListener, startGroups } from './groups/groups.js';
import { startMetrics } from './metrics/metrics.js';
import { startDispatcher } from './notifications/dispatcher.js';
import { subscriptionListener } from './notifications/listener.js';
import { startOutbound } from './outbound/outbound.js';
import { presenceListener, startPresence } from './outbound/presence.js';
import { watchListener } from './outbound/watches.js';
import { startTimers } from './pipeline/timers.js';
import { startWakeHints } from './pipeline/wake-hints.js';
import { contactListListener, startContactList } from './resources/ae-contact-list.js';
import { crossResourceListener } from './resources/cross-resource/reports.js';
import { consultationListener } from './resources/consultation.js';
import { decimalCoordinatesListener } from './resources/decimal-coordinates.js';
import { locationListener } from './resources/location-policy.js';
import { openingHoursListener } from './resources/opening-hours.js';
import { startDefaultTargetPolicy } from './resources/target-policies/policy.js';
import { remotePolicyListener } from './resources/remote-policy-listener.js';
import { beaconListener } from './resources/time-sync-beacon.js';
import { startDeregistrations } from './security/deregistrations.js';
import { serveJoining } from './security/join-route.js';
import { afterRemovalListener } from './tree/after-removal.js';
import type { TreeListener } from './tree/listeners.js';

export interface Surroundings {
  /** For routes that are not oneM2M. */
  readonly router: Router;
  /** Where others reach this CSE. */
  readonly poa: readonly string[];
  /** Further members of the answer to /health. */
  readonly health: Map<string, () => unknown>;
}

export type Feature = (cse: Cse, surroundings: Surroundings) => Service | undefined | Promise<Service | undefined>;

/** Each starts once the CSE listens, in this order, and stops in reverse. */
export const features: readonly Feature[] = [
  serveJoining,
  startConsole,
  startMetrics,
  startContactList,
  startDefaultTargetPolicy,
  startTimers,
  startWakeHints,
  (cse) => startDispatcher(cse, announcerFor),
  startGroups,
  startOutbound,
  startPresence,
  startDeregistrations,
  startFederation,
];

export const listeners: readonly TreeListener[] = [
  subscriptionListener,
  groupListener,
  watchListener,
  presenceListener,
  actionListener,
  locationListener,
  decimalCoordinatesListener,
  openingHoursListener,
  beaconListener,
  contactListListener,
  remotePolicyListener,
  consultationListener,
  announcementListener,
  crossResourceListener,
  afterRemovalListener,
];
