// What can be checked of the container without an engine: a CSE starts with its variables, and its health check tells.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allSettings } from '#cse';
import { scratchFolder, testCse } from '#cse/test/support/cse.js';
import { credentialsFile } from '#cse/test/support/secured.js';
import { createAuthority, readSettings, variableOf } from '#runtime';

const text = readFileSync('Dockerfile', 'utf8') + readFileSync('compose.yaml', 'utf8');
const variables = Object.fromEntries(
  [...text.matchAll(/(ONEM2M_\w+)(?:=|: )'?(?:\$\{\w+:-)?([^\s'}]+)/g)].map(([, name, value]) => [name, value]),
);

const healthCheck = (env: object) =>
  new Promise((resolve) =>
    execFile(process.execPath, ['tools/container/health.mjs'], { env: { ...env } }, (error) =>
      resolve(error?.code ?? 0),
    ),
  );

test("a CSE starts with the container's variables, and is healthy until it stops", async () => {
  expect(Object.keys(allSettings).map(variableOf)).toEqual(expect.arrayContaining(Object.keys(variables)));
  const { admin, poa, privateRegistrations } = readSettings(
    { name: '', description: '', settings: allSettings },
    [],
    variables,
  );
  expect(privateRegistrations).toBe(true);
  const tls = await (await createAuthority(scratchFolder())).issue('/in-cse', { hosts: ['cloud.example'] });
  const cse = await testCse({
    admin,
    poa,
    privateRegistrations,
    quota: variables.ONEM2M_QUOTA,
    credentials: credentialsFile(),
    ...tls,
  });
  const env = { ONEM2M_PORT: new URL(cse.url).port, ONEM2M_TLS_CERT: tls.tlsCert };
  expect(await healthCheck(env)).toBe(0);
  await cse.stop();
  expect(await healthCheck(env)).toBe(1);
});
