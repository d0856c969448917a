import { render, type VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import {
  type Lane,
  LinkState,
  type PackedVocabulary,
  TrafficView,
  unpack,
  useLoaded,
  useTraffic,
  type Vocabulary,
  VocabularyContext,
  withoutTwins,
} from '#console/web';
import type { Entity, LampView } from '../src/demo/front-page-api.js';
import './front-page.css';
import { Guide, LIVE } from './guide.js';
import { House, useHome } from './house.js';
import { Lamps } from './lamps.js';
import { messagesOf, STEPS } from './steps.js';

/** In the order of the lanes. */
const ROLES = {
  phone: 'IN-AE',
  'in-cse': 'IN-CSE',
  'mn-cse': 'MN-CSE',
  gateway: 'MN-AE',
  light: 'ADN-AE',
  simulator: 'ADN-AE',
};
const NO_WORDS: Vocabulary = { resources: [], messages: {}, statuses: {} };

function lanesOf(home: readonly Entity[]): Lane[] {
  return Object.entries(ROLES).flatMap(([role, title]) =>
    home.filter((entity) => entity.role === role).map(({ id, name }) => ({ id, name, role: title })),
  );
}

/** Every process runs where this page came from, whatever the browser calls that machine. */
function here(url: string): string {
  return Object.assign(new URL(url), { hostname: location.hostname }).origin;
}

function FrontPage(): VNode {
  const [home, setHome] = useState<readonly Entity[]>([]);
  const [lamps, setLamps] = useState<readonly LampView[]>([]);
  const traffic = useTraffic({ home: setHome, lamps: setLamps });
  const [index, setIndex] = useState(LIVE);
  const [only, setOnly] = useState(false);

  const messages = useMemo(() => withoutTwins(traffic.messages), [traffic.messages]);
  const lanes = useMemo(() => lanesOf(home), [home]);
  const step = STEPS[index];
  const highlighted = useMemo(() => step && messagesOf(step, messages, home), [step, messages, home]);

  // The page may open before the processes do. One that has been heard is there.
  const heard = useRef(new Set<string>()).current;
  for (const { from, to } of messages) heard.add(from).add(to);
  const about = useLoaded<{ vocabulary: PackedVocabulary }>('api/about', heard.size);
  const vocabulary = useRef(NO_WORDS);
  vocabulary.current =
    useMemo(() => about.value && unpack(about.value.vocabulary), [about.value]) ?? vocabulary.current;
  const phone = home.find(({ id, role }) => role === 'phone' && heard.has(id))?.url;
  const contents = useHome(phone !== undefined);
  const others = contents?.devices.filter(({ id }) => !lamps.some(({ name }) => id.endsWith(`/${name}/light`))) ?? [];

  return (
    <VocabularyContext.Provider value={vocabulary.current}>
      <header class="top">
        <img src="icon.svg" alt="" />
        <h1>
          Home lighting <span class="quiet">oneM2M TR-0025, running</span>
        </h1>
        <nav aria-label="Consoles">
          {home.map(
            ({ role, url }) =>
              role.endsWith('cse') && url && <a href={`${here(url)}/_console/`}>{ROLES[role]} console</a>,
          )}
        </nav>
        <LinkState isUp={traffic.isUp} />
      </header>
      <main>
        <div class="things">
          <div class="phone">
            {phone ? <iframe title="The phone" src={here(phone)} /> : <p class="quiet">The phone is starting…</p>}
          </div>
          <Lamps lamps={lamps} />
        </div>
        {contents && others.length > 0 && (
          <House
            rooms={contents.rooms}
            devices={others}
            simulator={home.find(({ role }) => role === 'simulator')?.name}
          />
        )}
        <Guide index={index} found={highlighted?.size ?? 0} only={only} onIndex={setIndex} onOnly={setOnly} />
        <TrafficView
          messages={messages}
          skipped={traffic.skipped}
          lanes={lanes}
          highlighted={highlighted}
          onlyHighlighted={only && step !== undefined}
        />
      </main>
    </VocabularyContext.Provider>
  );
}

render(<FrontPage />, document.body);
