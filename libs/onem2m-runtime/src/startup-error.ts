/** Why a process cannot start: one line that names cause and cure. */
export class StartupError extends Error {
  override name = 'StartupError';
}
