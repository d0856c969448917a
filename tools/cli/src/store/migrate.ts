import { runCopy } from './copy-command.js';

await runCopy({
  name: 'migrate',
  description: "Moves a CSE's data to another store. The CSE must be stopped, so that no later write stays behind.",
  alone: true,
});
