import { CoapClient, type CoapListener, listenCoap, StartupError } from '#runtime';
import { answering, limitsOf } from './receiving.js';
import type { Transport, TransportOptions } from './transport.js';

export function coapTransport(options: TransportOptions): Transport {
  if (options.secrets?.token ?? options.secrets?.cert) {
    throw new StartupError(
      'CoAP has no DTLS here, so it carries no token or certificate; give --cse an https, mqtts or wss URL',
    );
  }
  const limits = limitsOf(options);
  const client = new CoapClient(limits);
  let listener: CoapListener | undefined;
  return {
    send: (url, request, sendOptions) => client.send(url, request, sendOptions),
    /** Notifications come to the UDP port that has the number of the application's HTTP port. */
    async reach(own): Promise<string[] | undefined> {
      if (!own) return undefined;
      listener = await listenCoap({ ...own, flag: '--port', limits, serve: answering('coap', options) });
      return [listener.url];
    },
    async close(): Promise<void> {
      await Promise.all([listener?.close(), client.close()]);
    },
  };
}
