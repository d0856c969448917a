/** The smartphone application (IN-AE) of TR-0025 8.6.4. Its screen is the page in ../web. */
import { runApp, setting } from 'onem2m-kit/ae';
import { Label } from 'onem2m-kit/home-lighting';
import type { Phone } from './phone.js';
import { servePage } from './routes.js';
import { becomeDiscoverable } from './visibility.js';

let phone: Phone;

await runApp(
  {
    name: 'smartphone_ae',
    appId: 'Ncom.example.smartphone',
    description: "The phone: finds a home's lights through its registrar, and serves a page that switches them",
    labels: [Label.phone],
    cse: 'http://127.0.0.1:8080',
    port: 3000,
    // The cloud can seldom connect to a phone.
    polls: true,
    settings: {
      home: setting.many(
        setting.text('CSE-ID', 'A home to show, in place of those that the phone discovers', undefined, {
          test: (id) => /^\/[\w.~-]+$/.test(id),
          expected: 'a CSE-ID such as /mn-cse',
        }),
      ),
    },
    start: async (ae) => (phone = await servePage(ae, ae.settings.home)),
  },
  async (ae) => {
    await becomeDiscoverable(ae);
    phone.resume();
  },
);
