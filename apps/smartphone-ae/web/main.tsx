import { render } from 'preact';
import { App } from './app.js';
import { Remote } from './remote.js';

const remote = new Remote(() => render(<App remote={remote} />, document.body));
remote.connect();
