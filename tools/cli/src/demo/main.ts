import { join } from 'node:path';
import { oneLine, runProcess, wasGiven } from '#runtime';
import { messageOf } from '#core';
import { withBinding } from './binding.js';
import { decidedFlagRefusal, ignoredVariables, passedSettings, withCseSettings } from './cse-settings.js';
import { droppedFlagsRefusal } from './dropped-flags.js';
import { startFrontPage } from './front-page.js';
import { DemoLog } from './log.js';
import { behindNat } from './nat.js';
import { planHome } from './plan.js';
import { Runner } from './runner.js';
import { secured } from './secure.js';
import { demoSettings } from './settings.js';
import { summary } from './summary.js';

const program = {
  name: 'onem2m demo',
  description: 'Runs the home of TR-0025: two CSEs, the gateway, the lights and the phone, each as its own process',
  settings: { ...demoSettings, ...passedSettings },
};

// Before the flags are read, since the value of a dropped flag arrives as a stray word.
const refusal = droppedFlagsRefusal(program.settings) ?? decidedFlagRefusal(process.argv);
if (refusal) {
  console.error(`${program.name}: ${refusal}`);
  process.exit(1);
}

await runProcess(program, async (given) => {
  // The house has a folder of its own, so that the plain demo stays the guide's home.
  const settings = given.house && !wasGiven(given, 'data') ? { ...given, data: join(given.data, 'house') } : given;
  let plan = planHome(settings);
  if (settings.secure) plan = await secured(plan, settings);
  if (settings.behindNat) plan = behindNat(plan);
  plan = withCseSettings(withBinding(plan, settings.binding), settings);
  const log = new DemoLog(plan, settings.logLevel);
  for (const warning of ignoredVariables(process.env)) log.say(warning);
  const runner = new Runner(plan, log);
  const frontPage = await startFrontPage(plan, settings);
  // Not awaited, so that Ctrl-C also works during the start.
  runner
    .run((absentLights) => log.announce(summary(plan, settings, absentLights)))
    .catch(async (error: unknown) => {
      await runner.stop();
      process.stderr.write(`${program.name}: ${oneLine(messageOf(error))}\n`, () => process.exit(1));
    });
  return {
    async stop(): Promise<void> {
      await Promise.all([frontPage.stop(), runner.stop()]);
    },
  };
});
