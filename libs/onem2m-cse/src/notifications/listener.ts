import type { TreeListener } from '../tree/listeners.js';
import { raiseEvent } from './events.js';
import { noteMissingChild, noteOperation } from './operation-events.js';

/** Turns what happens in the tree into the notifications that subscriptions ask for. */
export const subscriptionListener: TreeListener = {
  onEvent: raiseEvent,
  onOperation: noteOperation,
  onMissingChild: noteMissingChild,
};
