// Runs npm's installs over a network that may break. npm itself retries a request that gets no answer,
// but not an answer that breaks off.
import { spawn } from 'node:child_process';

const ATTEMPTS = 5;
const NETWORK_FAULT = /\bcode (ECONNRESET|ECONNREFUSED|EPIPE|EAI_AGAIN|E\w*TIMED?OUT|FETCH_ERROR|E408|E429|E5\d\d)\b/;

function npm(args, cwd) {
  return new Promise((resolve) => {
    let errors = '';
    const child = spawn('npm', args, {
      cwd,
      stdio: ['inherit', 'inherit', 'pipe'],
      shell: process.platform === 'win32',
    });
    child.stderr.on('data', (text) => {
      errors += text;
      process.stderr.write(text);
    });
    child.on('error', (error) => console.error(error.message));
    child.on('close', (code) => resolve({ succeeded: code === 0, errors }));
  });
}

/**
 * Resolves with what went wrong, if anything. Each attempt takes what the last one fetched from npm's cache.
 * `missing` names what must be there afterwards: npm reports success when an optional package fails to download.
 */
export async function install(args, missing = () => [], cwd = undefined) {
  for (let attempt = 1; ; attempt++) {
    const { succeeded, errors } = await npm([...args, ...(attempt > 1 ? ['--prefer-offline'] : [])], cwd);
    if (succeeded && missing().length === 0) return undefined;
    const cause = succeeded ? `${missing().join(', ')} did not arrive` : NETWORK_FAULT.exec(errors)?.[1];
    if (!cause) return `npm ${args[0]} failed; its output above has the cause`;
    if (attempt === ATTEMPTS) return `npm ${args[0]} failed ${ATTEMPTS} times (${cause}); check the network`;
    console.error(`onem2m-kit: a download failed (${cause}); trying again`);
  }
}
