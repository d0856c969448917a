import { describeCallFlows } from './call-flows.js';

describeCallFlows("the guide's call flows over MQTT", 'json', { binding: 'mqtt' });
describeCallFlows("the guide's call flows over WebSocket", 'xml', { binding: 'ws' });
describeCallFlows("the guide's call flows over CoAP", 'cbor', { binding: 'coap' });
describeCallFlows("the guide's call flows in a mixed home", 'xml', { binding: 'mixed' });
