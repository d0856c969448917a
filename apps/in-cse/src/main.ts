import { runCse } from 'onem2m-kit/cse';

await runCse(
  { name: 'in-cse', description: "The cloud's CSE, where phones and home gateways register (TR-0025 8.6.1)" },
  { port: 8080, cseId: '/in-cse', cseName: 'server' },
);
