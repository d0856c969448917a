// Prints what a test's result depends on outside the repository. Nx runs the tests again when that changes.
import { findChromium, findCoapClient, findMosquitto, findPostgres } from '../build/system.mjs';

console.log(process.version, process.platform, findChromium(), findPostgres(), findMosquitto(), findCoapClient());
