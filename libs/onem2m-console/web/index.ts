/** The parts of the console that another page can show: `#console/web`. */
import './base.css';

export type { PackedVocabulary, Vocabulary } from '../src/api.js';
export type { Message } from '../src/message.js';
export { fetchJson, useLoaded } from './load.js';
export { Check, LinkState, Problem } from './parts.js';
export { type Lane, withoutTwins } from './traffic/layout.js';
export { useTraffic } from './traffic/stream.js';
export { TrafficView } from './traffic/traffic-view.js';
export { unpack, VocabularyContext } from './vocabulary.js';
