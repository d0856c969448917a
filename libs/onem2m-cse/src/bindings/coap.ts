/** The CoAP binding (TS-0008). */
import { CoapClient, listenCoap } from '#runtime';
import type { Cse } from '../cse.js';
import { audienceOf } from '../security/security.js';
import type { Binding } from './bindings.js';
import { limitsOf, serve } from './serve.js';

export async function startCoap(cse: Cse): Promise<Binding> {
  const { host, coapPort: port } = cse.settings;
  const limits = limitsOf(cse);
  const [guarded, free] = [new CoapClient(limits, cse.security.targets), new CoapClient(limits)];
  const listener =
    port === undefined
      ? undefined
      : await listenCoap({
          host,
          port,
          flag: '--coap-port',
          limits,
          serve: (received, peerAddress) => serve(cse, received, { binding: 'coap', peerAddress }),
        });
  return {
    schemes: ['coap'],
    poa: listener ? [listener.url] : [],
    poaFor: (url) => (/^coap:/i.test(url) ? listener?.url : undefined),
    send: (url, request, options) =>
      (audienceOf(cse, url, options) === 'registrar' ? free : guarded).send(url, request, options),
    async close(): Promise<void> {
      await listener?.close();
      await Promise.all([guarded.close(), free.close()]);
    },
  };
}
