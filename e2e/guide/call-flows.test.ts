import { describeCallFlows } from './call-flows.js';

describeCallFlows("the guide's call flows", 'json');
describeCallFlows("the guide's call flows", 'xml');
