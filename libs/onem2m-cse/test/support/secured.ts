// CSEs with credentials, and clients that send exactly the bytes and headers that a test gives them.
import { writeFileSync } from 'node:fs';
import { request as http } from 'node:http';
import { request as https } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { addToken } from '#runtime';
import type { Parts } from '../../src/start.js';
import { ADMIN, clientOf, scratchFolder, testCse } from './cse.js';

export function credentialsFile() {
  const file = join(scratchFolder(), 'credentials.json');
  writeFileSync(file, '{}');
  return file;
}

export const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });

export function withTokens<T extends Awaited<ReturnType<typeof testCse>>>(cse: T) {
  const file = cse.settings.credentials!;
  return {
    ...cse,
    file,
    /** Issues a token. The client names its own ID; `as` names another. */
    async holder(id: string) {
      const token = await addToken(file, id);
      const as = (origin: string) => clientOf(cse.url, origin, bearer(token));
      return { ...as(id), as, token };
    },
  };
}

export async function securedCse(options: Record<string, unknown> = {}, parts: Parts = {}) {
  const cse = withTokens(await testCse({ credentials: credentialsFile(), ...options }, parts));
  return { ...cse, admin: await cse.holder(ADMIN) };
}

export const AE = { api: 'Ntest', rr: true, srv: ['3'] };

/** Unlike fetch, this sends any Host and adds no headers. */
export function plain(url: string, options: Record<string, any> = {}, body?: string | Uint8Array) {
  return new Promise<{ status: number; rsc: number; headers: any; text: string }>((resolve, reject) => {
    (url.startsWith('https') ? https : http)(url, { agent: false, ...options }, async (response) => {
      const { statusCode, headers } = response;
      resolve({
        status: statusCode!,
        rsc: Number(headers['x-m2m-rsc']),
        headers,
        text: String(await buffer(response)),
      });
    })
      .on('error', reject)
      .end(body);
  });
}

/** Writes bytes and returns what comes back, up to the end of the first answer or of the connection. */
export function raw(url: string, bytes: string | Uint8Array) {
  return new Promise<string>((resolve) => {
    let answer = '';
    const socket = connect(Number(new URL(url).port), '127.0.0.1', () => socket.write(bytes));
    socket.setEncoding('latin1').on('data', (chunk) => {
      answer += chunk;
      const length = Number(/\r\nContent-Length: (\d+)/.exec(answer)?.[1]);
      if (answer.includes('\r\n\r\n') && answer.length >= answer.indexOf('\r\n\r\n') + 4 + length) socket.destroy();
    });
    socket.on('error', () => undefined).on('close', () => resolve(answer));
  });
}
