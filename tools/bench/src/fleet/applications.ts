/** Runs the guide's applications, as they are, many times in this process. */
import { register } from 'node:module';
import { type AppDefinition, type RunningApp, type SetUp, startApp } from 'onem2m-kit/ae';

export { setting } from 'onem2m-kit/ae';

type Program = [AppDefinition, SetUp?];

register('./hooks.js', import.meta.url);
let copies = 0;
let given: Program;
let loading: Promise<unknown> = Promise.resolve();

/** What a main.js calls in place of the SDK's. */
export function runApp(...program: Program): void {
  given = program;
}

/** `app` is a folder of `apps`. */
export async function startCopy(app: string, flags: object): Promise<RunningApp> {
  const main = new URL(`../../../../apps/${app}/src/main.js?copy=${copies++}`, import.meta.url);
  const loaded = loading.then(() => import(main.href)).then(() => given);
  loading = loaded;
  const [definition, setUp] = await loaded;
  return startApp(definition, setUp, flags);
}
