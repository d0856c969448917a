import type { Feature } from '../features.js';

export const startConsole: Feature = () => undefined;
