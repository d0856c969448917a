// Stands first on the PATH for `npm install`, so that a broken download is not taken for a fault of the package.
import { install } from '../../tools/build/npm.mjs';

const failure = await install(process.argv.slice(2));
if (failure) {
  console.error(failure);
  process.exitCode = 1;
}
