export { HttpSender } from './http/sender.js';
