export interface Subcommand {
  readonly description: string;
  /** Runs it in this process. `process.argv` holds only the arguments after the subcommand's name. */
  run(): Promise<unknown>;
}

function app(name: string, description: string): [string, Subcommand] {
  const entry = new URL(`../../../apps/${name}/src/main.js`, import.meta.url);
  return [name, { description, run: () => import(entry.href) }];
}

const requests = (): Promise<typeof import('./client/requests.js')> => import('./client/requests.js');

/** Each is imported only when it runs, so that none pays for another's dependencies. */
export const subcommands: ReadonlyMap<string, Subcommand> = new Map([
  ['demo', { description: 'Run the whole home: both CSEs and every application', run: () => import('./demo/main.js') }],
  ['new', { description: 'Start a project of your own from a template', run: () => import('./new/main.js') }],
  [
    'home',
    {
      description: "Join a cloud, and run a real home's CSE, gateway application and light",
      run: () => import('./home/main.js'),
    },
  ],
  app('in-cse', 'Run the CSE of the cloud platform'),
  app('mn-cse', 'Run the CSE of a home gateway'),
  app('gateway-ae', "Run the application that keeps a home's policy and group"),
  app('light-ae1', 'Run a light that speaks JSON'),
  app('light-ae2', 'Run a light that speaks XML'),
  app('smartphone-ae', 'Run the phone and serve its page'),
  [
    'zigbee2mqtt',
    { description: "Bring a Zigbee2MQTT installation's devices into the home", run: () => import('#zigbee') },
  ],
  ['simulator', { description: 'Run a house of simulated devices', run: () => import('./simulator/main.js') }],
  ['get', { description: 'Retrieve a resource from any CSE', run: async () => (await requests()).get() }],
  ['create', { description: 'Create a resource', run: async () => (await requests()).create() }],
  ['update', { description: "Change a resource's attributes", run: async () => (await requests()).update() }],
  ['delete', { description: 'Delete a resource', run: async () => (await requests()).remove() }],
  ['discover', { description: 'List the resources that match', run: async () => (await requests()).discover() }],
  ['tree', { description: 'Draw the resources below one', run: async () => (await import('./client/tree.js')).tree() }],
  [
    'watch',
    { description: "Print a resource's notifications", run: async () => (await import('./client/watch.js')).watch() },
  ],
  [
    'history',
    { description: 'Print stored readings as a table, JSON or CSV', run: () => import('./client/history.js') },
  ],
  ['export', { description: 'Write a resource and all below it to a file', run: () => import('./copy/export.js') }],
  ['import', { description: "Create an export's resources at any CSE", run: () => import('./copy/import.js') }],
  [
    'conformance',
    { description: "Play the guide's exchanges against any two CSEs", run: () => import('./conformance.js') },
  ],
  ['usage', { description: 'Show what each registration holds, and its quotas', run: () => import('./usage.js') }],
  ['backup', { description: "Copy a CSE's store, even while the CSE runs", run: () => import('./store/backup.js') }],
  ['migrate', { description: "Move a stopped CSE's data to another store", run: () => import('./store/migrate.js') }],
  [
    'invite',
    { description: 'Print a code with which a home, phone or device joins a CSE', run: () => import('./invite.js') },
  ],
  [
    'token',
    { description: 'Add, list and revoke the credentials that a CSE accepts', run: () => import('./token/main.js') },
  ],
]);
