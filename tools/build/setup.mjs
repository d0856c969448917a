// Makes a fresh clone ready, and does nothing when it already is. Uses Node's own modules only.
//   --browser  also find or install Chromium
//   --servers  also find or install PostgreSQL, Mosquitto, libcoap's client, wrk, curl and Zigbee2MQTT
import { missingPackages, packagesForOtherNodes } from './lockfile.mjs';
import { install } from './npm.mjs';
import { installWithApt, isDeclined, isForbidden, lackOf, lackOfBrowser, SERVERS, succeeds } from './system.mjs';
import { installZigbee2mqtt } from './zigbee2mqtt.mjs';

function fail(message) {
  console.error(`onem2m-kit: ${message}`);
  process.exit(1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail(`Node ${process.versions.node} is too old; use 20.19 or later`);

const wants = (flag) => process.argv.includes(flag);

if (missingPackages().length > 0) {
  const failure = await install(
    ['ci', '--ignore-scripts', '--include=dev', '--include=optional', '--no-audit'],
    missingPackages,
  );
  if (failure) fail(failure);
}

const unusable = packagesForOtherNodes();
if (wants('--servers') && unusable.length > 0)
  fail(`the tests cannot run on Node ${process.versions.node}: ${unusable.join('; ')}`);

/** Each program that the tests lack, with the reason. */
async function lacks() {
  const all = wants('--servers') ? SERVERS.map((name) => [name, lackOf(name)]) : [];
  if (wants('--browser')) all.push(['chromium', await lackOfBrowser()]);
  return new Map(all.filter(([, lack]) => lack));
}
const installable = async () => [...(await lacks()).keys()].filter((name) => !isDeclined(name));

await installWithApt((await installable()).filter((name) => name !== 'zigbee2mqtt'));
if ((await installable()).includes('zigbee2mqtt')) await installZigbee2mqtt();
if ((await installable()).includes('chromium')) {
  console.log("onem2m-kit: about to download Playwright's Chromium; TESTS_WITHOUT=chromium leaves it out");
  await succeeds(process.execPath, ['node_modules/playwright/cli.js', 'install', 'chromium'], { stdio: 'inherit' });
}

const remaining = [...(await lacks()).values()];
const reasons = remaining.map(({ reason }) => `\n  ${reason}`).join('');
if (remaining.some(isForbidden)) fail(`no test may be left out in CI, but:${reasons}`);
if (reasons) console.error(`onem2m-kit: some tests will be left out, and listed, because:${reasons}`);
