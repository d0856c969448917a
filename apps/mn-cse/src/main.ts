import { runCse } from 'onem2m-kit/cse';

await runCse(
  { name: 'mn-cse', description: "The home gateway's CSE, which holds the lights' resources (TR-0025 8.5.2)" },
  {
    port: 8081,
    cseId: '/mn-cse',
    cseName: 'home_gateway',
    registrar: 'http://127.0.0.1:8080',
    // In TR-0025 8.7.3 the gateway application creates its policy before it registers.
    installer: 'Cgateway_ae',
  },
);
