/** Whether a process may listen where it was asked to. */
import ipaddr from 'ipaddr.js';
import { StartupError } from '../startup-error.js';

/** Any name but `localhost` counts as beyond loopback, whatever it resolves to today. */
export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[(.*)\]$/, '$1');
  return bare.toLowerCase() === 'localhost' || (ipaddr.isValid(bare) && ipaddr.process(bare).range() === 'loopback');
}

/** Refuses to listen beyond loopback while every originator is believed. `cure` names this process's credentials. */
export function checkExposure(
  { host, insecure = false }: { readonly host: string; readonly insecure?: boolean },
  hasCredentials: boolean,
  cure: string,
): void {
  if (hasCredentials || insecure || isLoopback(host)) return;
  throw new StartupError(
    `on --host ${host} anyone could claim to be anyone; use credentials (${cure}), or accept that with --insecure`,
  );
}

/** Whether what is sent to the URL can be read on the way. */
export function isInTheClear(url: string): boolean {
  const { protocol, hostname } = new URL(url);
  return !/^(https|mqtts|wss|coaps):$/.test(protocol) && !isLoopback(hostname);
}
