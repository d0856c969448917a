import { render } from 'preact';
import { App } from './app.js';
import { Remote } from './remote.js';

const draw = (): void => render(<App remote={remote} />, document.body);
const remote = new Remote(draw);
addEventListener('hashchange', () => {
  draw();
  scrollTo(0, 0);
});
remote.connection.open();
draw();
