// The yardstick: what Koa does on this machine with nothing to do.
import type { AddressInfo } from 'node:net';
import Router from '@koa/router';
import Koa from 'koa';

const router = new Router().get('/', (context) => {
  context.body = 'ok';
});
const server = new Koa().use(router.routes()).listen(0, '127.0.0.1', () => {
  console.log(JSON.stringify({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, msg: 'listening' }));
});
process.on('disconnect', () => process.exit());
