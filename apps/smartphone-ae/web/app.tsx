import type { VNode } from 'preact';
import { Home } from './home.js';
import { Empty, MishapNotice, Notice } from './notice.js';
import type { Remote } from './remote.js';

function connectionOf({ view, lost }: Remote): 'Connecting' | 'Connected' | 'Offline' {
  if (lost || view?.status === 'unreachable') return 'Offline';
  if (view?.status !== 'connected') return 'Connecting';
  return view.homes.length > 0 && view.homes.every((home) => !home.reachable) ? 'Offline' : 'Connected';
}

export function App({ remote }: { remote: Remote }): VNode {
  const { view, lost, mishap } = remote;
  const connection = connectionOf(remote);
  const cutOff = lost || view?.status === 'unreachable';
  return (
    <main>
      <header>
        <h1>Lights</h1>
        <p role="status" class={`connection ${connection.toLowerCase()}`}>
          {connection}
        </p>
      </header>
      {cutOff && (
        <Notice title="Your home cannot be reached">
          <p>{lost ? 'The phone application' : 'The service platform'} does not answer. The phone keeps trying.</p>
          {!lost && <p class="cause">{view?.problem}</p>}
        </Notice>
      )}
      {view?.homes.map((home) => (
        <Home key={home.id} home={home} remote={remote} cutOff={cutOff} />
      ))}
      {connection === 'Connected' && view?.homes.length === 0 && (
        <Empty title="No home yet">
          A home appears here once its gateway has registered with the service platform and admitted this phone.
        </Empty>
      )}
      {mishap && <MishapNotice mishap={mishap} onDismiss={() => remote.dismiss()} />}
    </main>
  );
}
