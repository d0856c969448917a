// The SDK as a client of a CSE's bindings.
import { startApp } from 'onem2m-kit/ae';
import { onTestFinished } from 'vitest';
import { openTransport } from '#ae';
import { ADMIN, scratchFolder } from '#cse/test/support/cse.js';

/** The SDK's transport. */
export async function transportTo(url: string, originator = ADMIN, { format = 'json', ...options }: any = {}) {
  const transport = await openTransport({ url, originator, receive: async () => ({ rsc: 2000 }), ...options });
  onTestFinished(() => transport.close());
  return (request: any): Promise<any> =>
    transport.send(
      url,
      { ...request, fr: request.fr === ADMIN ? originator : request.fr },
      { format, timeoutMs: 20_000 },
    );
}

/** An application that follows its container `box`. */
export async function follower(cse: string, settings: object = {}, name = 'lamp') {
  const seen: unknown[] = [];
  const app = await startApp(
    { name, appId: 'Ntest', port: cse.startsWith('coap') ? 0 : undefined },
    async (ae) => {
      await ae.ensure('m2m:cnt', ae.address, { rn: 'box' });
      await ae.subscribe(`${ae.address}/box`, { rn: 'sub', enc: { net: [3], chty: [4] } }, ({ nev }) =>
        seen.push((nev as any).rep['m2m:cin'].con),
      );
    },
    { cse, data: scratchFolder(), logLevel: 'silent', ...settings },
  );
  onTestFinished(() => app.stop());
  await app.whenReady();
  return { app, ae: app.ae, seen };
}
