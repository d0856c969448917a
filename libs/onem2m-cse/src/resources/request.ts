import type { RequestResource } from '#core';
import type { Behaviour } from './behaviour.js';

export const request: Behaviour<RequestResource> = {};
