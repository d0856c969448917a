import { describeCallFlows } from './call-flows.js';

describeCallFlows("the guide's call flows with TLS and credentials", 'xml', { secure: true });
describeCallFlows("the guide's call flows behind NAT", 'json', { 'behind-nat': true });
describeCallFlows("the guide's call flows with both, over MQTT", 'json', {
  secure: true,
  'behind-nat': true,
  binding: 'mqtt',
});
