/** MQTT, WebSocket and CoAP, as far as CSEs and applications share them. Each imports its library when first used. */
export * from './coap/client.js';
export * from './coap/server.js';
export * from './connections.js';
export * from './mqtt/client.js';
export * from './mqtt/packet-cutter.js';
export * from './mqtt/session.js';
export * from './websocket.js';
export * from './write-in-slices.js';
