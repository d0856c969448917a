/**
 * Git Bash takes an argument such as /mn-cse/x for a path, and hands on C:/Program Files/Git/mn-cse/x.
 * Returns the cure, to be appended to an error about a value that cannot be a path, or nothing for other values.
 */
export function gitBashHint(value: unknown): string {
  if (![value].flat().some((each) => typeof each === 'string' && /^[A-Za-z]:\//.test(each))) return '';
  return '; Git Bash turns an argument that starts with / into a Windows path, so run "export MSYS_NO_PATHCONV=1" first';
}
