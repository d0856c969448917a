/** The application SDK: `onem2m-kit/ae`. */
export { OneM2MError, Status } from '#core';
export { type Logger, type Setting, setting } from '#runtime';
export type { Application, ContainerOptions } from './application.js';
export type { Client, DiscoveryOptions, MemberResult } from './client.js';
export { type ContainerHandle, instanceOf } from './container.js';
export type { FlexContainerHandle } from './flex-container.js';
export type { HistoryRange } from './history.js';
export { resourceIn } from './kind.js';
export type { Check } from './lifecycle/session.js';
export { inOrder } from './notifications/in-order.js';
export { type AppDefinition, runApp, type RunningApp, type SetUp, startApp } from './run-app.js';
export type { AppSettings } from './settings.js';
export type { State } from './state.js';
export type { Web } from './server/web.js';
