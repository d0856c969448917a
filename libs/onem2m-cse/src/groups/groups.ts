import type { Feature } from '../features.js';
import type { TreeListener } from '../tree/listeners.js';
import { startSweeping } from '../tree/sweep.js';
import { dropTrimmedMembers, leaveGroups } from './membership.js';
import { forgetOldGroupRequests } from './repeated-requests.js';

export const groupListener: TreeListener = { onRemoved: leaveGroups, onTrimmed: dropTrimmedMembers };

export const startGroups: Feature = (cse) =>
  startSweeping(cse, 'old group requests', () => forgetOldGroupRequests(cse));
