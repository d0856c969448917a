import type { VNode } from 'preact';
import type { HomeView } from '../src/view.js';
import { Bulb, House } from './icons.js';
import { titleOf } from './names.js';
import { Empty, Notice } from './notice.js';
import type { Remote } from './remote.js';
import { Switch } from './switch.js';

interface HomeProps {
  readonly home: HomeView;
  readonly remote: Remote;
  /** The way to every home is cut, and the page has said so. */
  readonly cutOff: boolean;
}

const STATE_WORDS = { ON: 'On', OFF: 'Off' };

function AllLights({ home, remote, cutOff }: HomeProps): VNode {
  const total = home.lights.length;
  const lit = home.lights.filter((light) => remote.stateOf(light) === 'ON').length;
  const count = lit === 0 ? 'All off' : lit === total ? 'All on' : `${lit} of ${total} on`;
  return (
    <Switch
      kind="all"
      title="All lights"
      detail={home.group ? count : 'Waiting for the gateway to group them'}
      position={lit === 0 ? 'off' : lit === total ? 'on' : 'mixed'}
      busy={remote.isBusy(home.group ?? '')}
      disabled={cutOff || !home.reachable || !home.group}
      onSwitch={(on) => remote.switchAll(home, on ? 'ON' : 'OFF')}
    >
      <House />
    </Switch>
  );
}

function Lights({ home, remote, cutOff }: HomeProps): VNode {
  return (
    <ul class="lights">
      {home.lights.map((light) => {
        const state = remote.stateOf(light);
        const title = titleOf(light.name);
        return (
          <li key={light.id}>
            <Switch
              kind="light"
              title={title}
              alias={title.toLowerCase() === light.name.toLowerCase() ? undefined : light.name}
              detail={state ? STATE_WORDS[state] : 'Unknown'}
              position={state === 'ON' ? 'on' : 'off'}
              busy={remote.isBusy(light.id)}
              disabled={cutOff || !home.reachable}
              onSwitch={(on) => remote.switchLight(home, light, on ? 'ON' : 'OFF')}
            >
              <Bulb />
            </Switch>
          </li>
        );
      })}
    </ul>
  );
}

export function Home(props: HomeProps): VNode {
  const { home, cutOff } = props;
  const hasLights = home.lights.length > 0;
  return (
    <section aria-label={`${titleOf(home.name)} ${home.id}`}>
      <h2>
        {titleOf(home.name)} <span class="alias">{home.id}</span>
      </h2>
      {!home.reachable && !cutOff && (
        <Notice title="This home cannot be reached">
          <p>{hasLights && 'These are the last known states. '}The phone keeps trying.</p>
          <p class="cause">{home.problem}</p>
        </Notice>
      )}
      {hasLights && <AllLights {...props} />}
      {hasLights && <Lights {...props} />}
      {!hasLights && home.reachable && (
        <Empty title="No lights yet">
          A light appears here once it has registered and the gateway lets this phone in.
        </Empty>
      )}
    </section>
  );
}
