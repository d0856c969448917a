interface View {
  readonly name: string;
  readonly format: string;
  readonly state: 'ON' | 'OFF';
  readonly wanted: 'ON' | 'OFF';
  readonly lampError?: string;
  readonly connected: boolean;
}

function element(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

const wallSwitch = element('switch');
const problem = element('problem');

function showLink(text: string, isUp: boolean): void {
  element('link').textContent = text;
  document.documentElement.dataset.link = isUp ? 'up' : 'down';
  wallSwitch.ariaDisabled = String(!isUp);
}

function show({ name, format, state, wanted, lampError, connected }: View): void {
  const word = state === 'ON' ? 'On' : 'Off';
  document.title = `${name}: ${word}`;
  document.documentElement.dataset.state = state;
  element('name').textContent = name;
  element('state').textContent = word;
  element('bulb').ariaLabel = `The lamp is ${word.toLowerCase()}`;
  element('identity').textContent = `oneM2M application C${name} · ${format.toUpperCase()}`;
  element('fault').textContent = lampError ? `The lamp fails: ${lampError}. Trying again.` : '';
  wallSwitch.ariaChecked = String(wanted === 'ON');
  problem.textContent = '';
  showLink(connected ? 'Connected' : 'Waiting for the gateway', connected);
}

async function flip(): Promise<void> {
  problem.textContent = '';
  try {
    const response = await fetch('switch', {
      method: 'PUT',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ state: wallSwitch.ariaChecked === 'true' ? 'OFF' : 'ON' }),
    });
    if (!response.ok)
      problem.textContent = `Could not switch: ${((await response.json()) as { error: string }).error}.`;
  } catch {
    problem.textContent = 'Could not switch: the light does not answer.';
  }
}

let stream: EventSource | undefined;

/** A hidden page lets go of its connection, since a browser opens only six to one server. */
function connect(): void {
  stream?.close();
  if (document.hidden) return;
  const events = (stream = new EventSource('events'));
  events.onmessage = ({ data }: MessageEvent<string>): void => show(JSON.parse(data) as View);
  events.onerror = (): void => {
    showLink('Light unreachable', false);
    // A browser gives up for good on some failures, such as a proxy's error page.
    events.close();
    setTimeout(connect, 1000);
  };
}

wallSwitch.addEventListener('click', () => void flip());
document.addEventListener('visibilitychange', connect);
connect();
