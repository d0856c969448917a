/** `onem2m home`: everything that a home's gateway runs, from one invitation. */
import { createLogger, membershipOf, runProcess, StartupError } from '#runtime';
import { DemoLog } from '../demo/log.js';
import { homeSettings, planHome } from './plan.js';
import { supervise } from './supervisor.js';

const program = {
  name: 'onem2m home',
  description: "Joins a cloud, and runs a home's CSE, its gateway application and, with --lamp, a light",
  settings: homeSettings,
};

await runProcess(program, async (settings, stopping) => {
  const log = createLogger('home', settings.logLevel);
  // As mn-cse, which then finds the same file.
  const membership = await membershipOf({ kind: 'CSE', program: 'mn-cse', settings, log, stopping });
  if (!membership)
    throw new StartupError(`no home has joined in ${settings.data}; give --join the code that "onem2m invite" printed`);
  const plan = await planHome(settings, membership);
  return supervise(plan, new DemoLog(plan, settings.logLevel), stopping);
});
