// Runs this home: its MN-CSE and its gateway application. Flags go to the application.
import { fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);
const onem2m = join(require.resolve('onem2m-kit/package.json'), '..', require('onem2m-kit/package.json').bin.onem2m);

const children = [
  fork(onem2m, ['mn-cse', '--config', 'cse.json']),
  fork('{{main}}', ['--config', 'app.json', ...process.argv.slice(2)]),
];
const stop = () => children.forEach((child) => child.kill());
process.on('SIGINT', stop).on('SIGTERM', stop);
for (const child of children) {
  child.on('exit', (code) => {
    process.exitCode ||= code ?? 0;
    stop();
  });
}
