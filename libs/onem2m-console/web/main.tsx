import './base.css';
import './console.css';
import { render, type VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { About, PackedVocabulary } from '../src/api.js';
import { CredentialNeeded, fetchJson } from './load.js';
import { LinkState, Problem } from './parts.js';
import { useRoute } from './route.js';
import { SignIn } from './sign-in.js';
import { useTraffic } from './traffic/stream.js';
import { TrafficView } from './traffic/traffic-view.js';
import { ResourcesView } from './tree/resources-view.js';
import { UsageView } from './usage/usage-view.js';
import { unpack, VocabularyContext } from './vocabulary.js';
import { WhyView } from './why/why-view.js';

const VIEWS = { traffic: 'Traffic', resources: 'Resources', why: 'Why not?', usage: 'Usage' };
const LOOK_EVERY_MS = 400;
const LONGEST_UNREFRESHED_MS = 2000;

/** Rises soon after a change, and now and then for what no request shows, such as expiry. */
function useTick(changes: number): number {
  const [tick, setTick] = useState(0);
  const latest = useRef(changes);
  latest.current = changes;
  useEffect(() => {
    let last = { changes, at: Date.now() };
    const timer = setInterval(() => {
      if (document.hidden || (latest.current === last.changes && Date.now() - last.at < LONGEST_UNREFRESHED_MS)) return;
      last = { changes: latest.current, at: Date.now() };
      setTick((before) => before + 1);
    }, LOOK_EVERY_MS);
    return () => clearInterval(timer);
  }, []);
  return tick;
}

function Console({ about }: { about: About }): VNode {
  const { cseId, cseName } = about;
  const { messages, skipped, changes, isUp } = useTraffic();
  const tick = useTick(changes);
  const route = useRoute();
  const view = Object.hasOwn(VIEWS, route.view) ? route.view : 'traffic';
  const lanes = useMemo(() => [{ id: cseId, name: cseId.slice(1), role: 'this CSE' }], []);
  return (
    <VocabularyContext.Provider value={about.vocabulary}>
      <header class="top">
        <img src="icon.svg" alt="" />
        <h1>
          {cseId} <span class="quiet">{cseName}</span>
        </h1>
        <nav aria-label="Views">
          {Object.entries(VIEWS).map(([name, title]) => (
            <a key={name} href={`#${name}`} aria-current={name === view ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <LinkState isUp={isUp} />
      </header>
      <main>
        {view === 'traffic' && <TrafficView messages={messages} skipped={skipped} lanes={lanes} />}
        {view === 'resources' && <ResourcesView about={about} address={route.address || cseName} tick={tick} />}
        {view === 'why' && <WhyView messages={messages} tick={tick} />}
        {view === 'usage' && <UsageView />}
      </main>
    </VocabularyContext.Provider>
  );
}

async function start(): Promise<void> {
  try {
    const about = await fetchJson<About<PackedVocabulary>>('api/about');
    document.title = `${about.cseId} · oneM2M console`;
    render(<Console about={{ ...about, vocabulary: unpack(about.vocabulary) }} />, document.body);
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof CredentialNeeded)
      render(<SignIn problem={message} onToken={() => void start()} />, document.body);
    else render(<Problem text={`${message} Reload to try again.`} />, document.body);
  }
}

void start();
