import { flagOf, type SettingDefinitions } from '#runtime';

/**
 * PowerShell drops the `--` of `npm start -- --secure`. npm then takes the flag as its own, and leaves only a variable
 * behind. Starting anyway would give a home without the security that was asked for.
 */
export function droppedFlagsRefusal(settings: SettingDefinitions): string | undefined {
  if (process.env.npm_lifecycle_event !== 'start') return undefined;
  const dropped = Object.keys(settings)
    .map(flagOf)
    .filter((flag) => `npm_config_${flag.replaceAll('-', '_')}` in process.env)
    .map((flag) => `--${flag}`)
    .filter((flag) => !process.argv.some((arg) => arg.split('=')[0] === flag));
  if (dropped.length === 0) return undefined;
  return `npm kept ${dropped.join(' and ')} for itself; give the flags to "npx onem2m demo", which works in every shell`;
}
