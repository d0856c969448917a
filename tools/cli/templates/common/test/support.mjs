import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { startApp } from 'onem2m-kit/ae';
import { startTestCse } from 'onem2m-kit/cse';

const require = createRequire(import.meta.url);
const APP = fileURLToPath(new URL('../{{main}}', import.meta.url));
const ONEM2M = join(require.resolve('onem2m-kit/package.json'), '..', require('onem2m-kit/package.json').bin.onem2m);

/** Resolves with the first truthy result. A condition that throws is tried again. */
export async function until(what, condition) {
  let cause;
  for (const deadline = Date.now() + 45_000; Date.now() < deadline; await setTimeout(50)) {
    try {
      const result = await condition();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`timed out waiting for ${what}`, { cause });
}

export async function getJson(url) {
  return (await fetch(url)).json();
}

/** A real CSE on a free port, and ways to start applications on it. All of it ends with the test. */
export async function testBed(test) {
  const data = await mkdtemp(join(tmpdir(), 'onem2m-app-'));
  const cse = await startTestCse();
  const stops = [() => rm(data, { recursive: true }), () => cse.stop()];
  test.after(async () => {
    for (const stop of stops.reverse()) await stop();
  });

  const output = [];

  /** Resolves with the URL at which the process listens. */
  function run(program, ...flags) {
    const child = fork(program, [...flags, '--cse', cse.url, '--data', data, '--port', '0', '--log-level', 'info'], {
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
      execArgv: [],
    });
    const ended = once(child, 'close');
    stops.push(() => (child.kill(), ended));
    return new Promise((resolve, reject) => {
      createInterface({ input: child.stdout }).on('line', (line) => {
        output.push(line);
        if (line.includes('"msg":"listening"')) resolve(JSON.parse(line).url);
      });
      ended.then(() => reject(new Error(`${program} ended before it listened`)));
    });
  }

  return {
    /** The lines that the applications have printed. */
    output,
    /** This project's application. */
    app: (...flags) => run(APP, ...flags),
    /** One of the demo's applications, such as `gateway-ae`. */
    demoApp: (name) => run(ONEM2M, name),
    /** An application inside the test, to send requests with. */
    async client(labels = []) {
      const setUp = (ae) => ae.linkPolicies(ae.cse.acpi);
      const app = await startApp({ name: 'tester', appId: 'Ntest', labels }, setUp, {
        cse: cse.url,
        logLevel: 'silent',
      });
      stops.push(() => app.stop());
      await app.whenReady();
      return app.ae;
    },
  };
}
