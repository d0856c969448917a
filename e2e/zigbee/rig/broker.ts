// Mosquitto without persistence, on loopback: open, open over WebSocket, TLS with a login, and with a certificate too.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { findMosquitto } from '#build/system.mjs';
import { freePort } from '#testing/ports.js';
import { until } from '#testing/until.js';

const PASSWORD = 'hush:/@ 1';

export async function testBroker(folder: string) {
  const [port, wsPort, tlsPort, mutualPort] = await Promise.all([1, 2, 3, 4].map(freePort));
  const [config, users, ca, key] = ['conf', 'users', 'cert', 'key'].map((name) => join(folder, name)) as string[];
  const pair = await generate([{ name: 'commonName', value: 'broker' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  mkdirSync(folder);
  writeFileSync(ca, pair.cert);
  writeFileSync(key, pair.private);
  execFileSync(findMosquitto('mosquitto_passwd')!, ['-b', '-c', users, 'home', PASSWORD]);
  const tls = [`password_file ${users}`, `certfile ${ca}`, `keyfile ${key}`];
  const lines = [
    ['per_listener_settings true', `user ${userInfo().username}`, 'set_tcp_nodelay true'],
    [`listener ${port} 127.0.0.1`, 'allow_anonymous true'],
    [`listener ${wsPort} 127.0.0.1`, 'protocol websockets', 'socket_domain ipv4', 'allow_anonymous true'],
    [`listener ${tlsPort} 127.0.0.1`, ...tls],
    [`listener ${mutualPort} 127.0.0.1`, ...tls, `cafile ${ca}`, 'require_certificate true'],
  ];
  writeFileSync(config, `${lines.flat().join('\n')}\n`);

  let child: ChildProcess | undefined;
  const broker = {
    url: `mqtt://127.0.0.1:${port}`,
    wsUrl: `ws://127.0.0.1:${wsPort}/mqtt`,
    tlsUrl: (password = PASSWORD) => `mqtts://home:${encodeURIComponent(password)}@127.0.0.1:${tlsPort}`,
    mutualUrl: `mqtts://home:${encodeURIComponent(PASSWORD)}@127.0.0.1:${mutualPort}`,
    /** The one certificate serves as the broker's, as a client's and as the CA. */
    ca,
    key,
    async start() {
      let log = '';
      child = spawn(findMosquitto()!, ['-c', config], { stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr!.on('data', (chunk) => (log += chunk));
      await until(
        () => `Mosquitto to start:\n${log}`,
        () => log.includes('running'),
      );
    },
    stop: async () => void (child?.kill('SIGKILL') && (await once(child, 'close'))),
  };
  await broker.start();
  return broker;
}
