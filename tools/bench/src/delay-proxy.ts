// Stands for the network between a CSE and its database: `delay-proxy HOST PORT MILLISECONDS`.
import { type AddressInfo, connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';

const [host, port, delay] = process.argv.slice(2);

const server = createServer({ noDelay: true }, (client) => {
  const database = connect({ host, port: Number(port), noDelay: true });
  client.on('data', (chunk) => setTimeout(() => database.write(chunk), Number(delay)));
  client.on('close', () => database.destroy());
  pipeline(database, client, () => undefined);
});
server.listen(0, '127.0.0.1', () => console.log(`listening at ${(server.address() as AddressInfo).port}`));
process.on('disconnect', () => process.exit());
