import type { PollingChannel } from '#core';
import type { Behaviour } from './behaviour.js';

export const pollingChannel: Behaviour<PollingChannel> = {};
