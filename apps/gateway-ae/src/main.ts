// The home gateway's application (TR-0025 8.6.2).
import { runApp } from 'onem2m-kit/ae';
import { hasCredentials, settings } from './admission.js';
import { keepHome } from './home.js';
import { Phones } from './phones.js';

const phones = new Phones();

await runApp(
  {
    name: 'gateway_ae',
    appId: 'Ncom.example.gatewayApp',
    description: "The home gateway's application: keeps the policy and the group of lights current",
    // It has no port, so it fetches its notifications.
    polls: true,
    settings,
    async start(ae) {
      if (hasCredentials(ae) && ae.settings.allow.length === 0)
        ae.log.warn('no phone is admitted; name one with --allow');
      await phones.load(ae);
    },
  },
  (ae) => keepHome(ae, phones),
);
