import type { VNode } from 'preact';
import type { HomeView } from '../src/view.js';
import type { Connection } from './connection.js';
import { titleOf } from './names.js';
import { Outcomes } from './outcomes.js';
import type { Remote } from './remote.js';
import { currentTab, Tabs } from './tabs.js';
import { Empty, Notice } from './ui/notice.js';
import { Messages } from './ui/sheet.js';

/** So few would be lost on a wide screen. */
const FEW_DEVICES = 4;

function standingOf({ view, lost }: Connection): 'Connecting' | 'Connected' | 'Offline' {
  if (lost || view?.status === 'unreachable') return 'Offline';
  if (view?.status !== 'connected') return 'Connecting';
  return view.homes.length > 0 && view.homes.every((home) => !home.reachable) ? 'Offline' : 'Connected';
}

function CutOff({ connection: { view, lost } }: { connection: Connection }): VNode {
  return lost === 'unpaired' ? (
    <Notice title="This browser is no longer paired">
      <p>Scan the phone application's QR code again.</p>
    </Notice>
  ) : (
    <Notice title="Your home cannot be reached">
      <p>{lost ? 'The phone application' : 'The service platform'} does not answer. The phone keeps trying.</p>
      {!lost && <p class="cause">{view?.problem}</p>}
    </Notice>
  );
}

function Heading({ home }: { home: HomeView }): VNode {
  const simulated = home.devices.filter((device) => device.isSimulated).length;
  return (
    <h2 class="home-name">
      {titleOf(home.name)} <span class="alias">{home.id}</span>
      {simulated > 0 && <span class="alias"> {simulated} simulated</span>}
    </h2>
  );
}

export function App({ remote }: { remote: Remote }): VNode {
  const { connection } = remote;
  const standing = standingOf(connection);
  const isCutOff = connection.lost !== undefined || connection.view?.status === 'unreachable';
  const homes = remote.homes();
  const tab = currentTab();
  const outcomes = <Outcomes remote={remote} />;
  return (
    <Messages.Provider value={outcomes}>
      <header class="top">
        <h1 tabIndex={-1}>{tab.title}</h1>
        <Tabs current={tab} />
        <p role="status" class={`connection ${standing.toLowerCase()}`}>
          {standing}
        </p>
      </header>
      <main
        class={homes.every(({ devices, rooms }) => devices.length <= FEW_DEVICES && rooms.length === 0) ? 'small' : ''}
      >
        {isCutOff && <CutOff connection={connection} />}
        {homes.map((home) => (
          <section key={home.id} class="stack" aria-label={`${titleOf(home.name)} ${home.id}`}>
            <Heading home={home} />
            {!home.reachable && !isCutOff && (
              <Notice title="This home cannot be reached">
                <p>{home.devices.length > 0 && 'These are the last known states. '}The phone keeps trying.</p>
                <p class="cause">{home.problem}</p>
              </Notice>
            )}
            <tab.Screen home={home} remote={remote} disabled={isCutOff || !home.reachable} />
          </section>
        ))}
        {standing === 'Connected' && homes.length === 0 && (
          <Empty icon="house" title="No home yet">
            A home appears here once its gateway has registered with the service platform and admitted this phone.
          </Empty>
        )}
        {outcomes}
      </main>
    </Messages.Provider>
  );
}
