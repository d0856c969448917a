import { describeExchanges } from './exchanges.js';

describeExchanges("the guide's exchanges");
