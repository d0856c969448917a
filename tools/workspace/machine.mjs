// Prints what a test's result depends on outside the repository. Nx runs the tests again when that changes.
import { findChromium, findCoapClient, findMosquitto, findPostgres, lackOf, SERVERS } from '../build/system.mjs';

console.log(process.version, process.platform, findChromium(), findPostgres(), findMosquitto(), findCoapClient());
console.log(SERVERS.filter(lackOf), process.env.TESTS_WITHOUT, process.env.CI);
