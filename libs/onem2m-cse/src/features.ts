/** What runs beside the pipeline. Each starts once the CSE listens, in this order, and stops in reverse. */
import type Router from '@koa/router';
import type { Service } from '#runtime';
import { startConsole } from './console/console.js';
import type { Cse } from './cse.js';
import { startFederation } from './federation/federation.js';
import { startMetrics } from './metrics/metrics.js';
import { startDispatcher } from './notifications/dispatcher.js';
import { startTimers } from './pipeline/timers.js';

export interface Surroundings {
  /** For routes that are not oneM2M. */
  readonly router: Router;
  /** Where others reach this CSE. */
  readonly poa: readonly string[];
  /** Further members of the answer to /health. */
  readonly health: Map<string, () => unknown>;
}

export type Feature = (cse: Cse, surroundings: Surroundings) => Service | undefined | Promise<Service | undefined>;

export const features: readonly Feature[] = [startConsole, startMetrics, startTimers, startDispatcher, startFederation];
