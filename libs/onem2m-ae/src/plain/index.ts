/** The plain client, for scripts and pages: `onem2m-kit/client`. */
export { OneM2MError, Status } from '#core/portable';
export type { HistoryRange } from '../history.js';
export { connect, type ConnectOptions, type PlainClient } from './connect.js';
export type { Watch, WatchOptions } from './watch.js';
