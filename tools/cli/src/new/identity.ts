/** A name and a port for a new application that leave the demo's alone. */
import { createHash } from 'node:crypto';
import { createServer } from 'node:net';
import { isName, NAME_RULE, quote } from '#core';

const TAKEN =
  /^(light_ae\d+|gateway_ae|smartphone_ae|gateway_acp|default_acp|home_gateway|server|(in|mn)-cse|la|ol|fopt|pcu)$/;
const FIRST_PORT = 9200;
const PORTS = 700;

export function nameFor(folder: string): string {
  const name = folder
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
  if (!name) throw new Error(`cannot make a name from ${quote(folder)}; give one with --name`);
  return TAKEN.test(name) ? `my_${name}` : name;
}

export function checkName(name: string): string {
  if (!isName(name)) throw new Error(`the name must be ${NAME_RULE}, not ${quote(name)}`);
  if (TAKEN.test(name)) throw new Error(`the demo or the standard uses the name ${name}; choose another`);
  return name;
}

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}

/** The search starts from the name, so that projects made before any of them runs rarely meet. */
export async function portFor(name: string): Promise<number> {
  const start = createHash('sha256').update(name).digest().readUInt32BE();
  for (let step = 0; step < PORTS; step++) {
    const port = FIRST_PORT + ((start + step) % PORTS);
    if (await isFree(port)) return port;
  }
  throw new Error(`no port from ${FIRST_PORT} to ${FIRST_PORT + PORTS - 1} is free; give one with --port`);
}
