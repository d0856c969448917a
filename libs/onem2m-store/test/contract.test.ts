import { describe } from 'vitest';
import { logContract } from './contract/logs.js';
import { modelContract } from './contract/model.js';
import { queueContract } from './contract/queues.js';
import { resourceContract } from './contract/resources.js';
import { transactionContract } from './contract/transactions.js';
import { fileKinds, scratch } from './support.js';

describe.each(fileKinds)('the $kind store', ({ name }) => {
  for (const contract of [resourceContract, logContract, queueContract, transactionContract, modelContract]) {
    contract(() => scratch(name));
  }
});
