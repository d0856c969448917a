import { setting } from '#runtime';

export const consoleSettings = {
  console: setting.toggle('Serve the console at /_console. It shows all traffic and every resource'),
};
