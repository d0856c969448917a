import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const COMMAND = fileURLToPath(new URL('../../../dist/tools/cli/src/main.js', import.meta.url));

export interface Ended {
  code: number;
  stdout: string;
  stderr: string;
}

export function execute(
  program: string,
  args: string[],
  { input = '', env = {} }: { input?: string | Buffer; env?: object } = {},
) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ONEM2M_|FORCE_COLOR$)/.test(name));
  return new Promise<Ended>((resolve) => {
    const child = execFile(program, args, { env: { ...Object.fromEntries(inherited), ...env } }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode!, stdout, stderr }),
    );
    child.stdin!.on('error', () => undefined).end(input);
  });
}

export const onem2m = (args: string[], options?: Parameters<typeof execute>[2]) =>
  execute(process.execPath, [COMMAND, ...args], options);
