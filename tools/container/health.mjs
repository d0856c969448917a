// The container's health check: exits with 0 while the process beside it answers /health with 200.
import { get as http } from 'node:http';
import { get as https } from 'node:https';

const { ONEM2M_PORT: port, ONEM2M_TLS_CERT: certificate } = process.env;
// The certificate names the public host, not loopback, and this request carries no secret.
const options = { host: '127.0.0.1', port, path: '/health', agent: false, rejectUnauthorized: false };

(certificate ? https : http)(options, (response) => {
  process.exitCode = response.statusCode === 200 ? 0 : 1;
  response.pipe(process.stdout);
}).on('error', (error) => {
  console.error(error.message);
  process.exitCode = 1;
});
