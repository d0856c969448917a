/** The rules of every home, for as long as they are on the screen. */
import { useEffect, useState } from 'preact/hooks';
import type { HomeRulesView, RuleCommands, RulesView } from '../../src/rule-view.js';
import { call } from '../api.js';

const RECONNECT_MS = 1000;

/** One stream serves all homes, since a browser has only six connections to a server. */
const readers = new Set<(view: RulesView) => void>();
let events: EventSource | undefined;
let latest: RulesView | undefined;

function listen(): void {
  const isWanted = readers.size > 0 && !document.hidden;
  if (!isWanted) events?.close();
  if (!isWanted || (events && events.readyState !== EventSource.CLOSED)) return;
  events = new EventSource('api/rules/events');
  events.onmessage = ({ data }: MessageEvent<string>) => {
    latest = JSON.parse(data) as RulesView;
    for (const reader of readers) reader(latest);
  };
  // A stream that is refused does not try again by itself.
  events.onerror = () => setTimeout(listen, RECONNECT_MS);
}

document.addEventListener('visibilitychange', listen);

export function useRules(home: string): HomeRulesView | undefined {
  const [view, setView] = useState(latest);
  useEffect(() => {
    readers.add(setView);
    listen();
    return () => {
      readers.delete(setView);
      listen();
    };
  }, []);
  return view?.homes.find((each) => each.home === home);
}

/** The stream brings the outcome. */
export function command<Route extends keyof RuleCommands>(route: Route, body: RuleCommands[Route]): Promise<unknown> {
  const [method = '', path = ''] = route.split(' ');
  return call(method, path, body);
}
