import { runCopy } from './copy-command.js';

await runCopy({
  name: 'backup',
  description: 'Copies a store as it is at one moment, even while its CSE runs. The copy is a store like any other.',
  alone: false,
});
