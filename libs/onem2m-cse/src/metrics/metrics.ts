import type { Feature } from '../features.js';

export const startMetrics: Feature = () => undefined;
