/** Levenshtein's distance. */
function distance(one: string, other: string): number {
  let row = Array.from({ length: other.length + 1 }, (_, column) => column);
  for (let i = 0; i < one.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < other.length; j++) {
      const replaced = (row[j] ?? 0) + (one[i] === other[j] ? 0 : 1);
      next.push(Math.min(replaced, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[other.length] ?? 0;
}

/** Longer than any name. It bounds the work that a stranger's text can cause. */
const LONGEST_WORD = 64;

/** The choice that a mistyped word is most like. Each choice may go by several names. */
export function nearest<T>(
  word: string,
  choices: readonly T[],
  namesOf: (choice: T) => readonly string[],
): T | undefined {
  const typed = word.slice(0, LONGEST_WORD).toLowerCase();
  const distances = choices.map((choice) =>
    Math.min(...namesOf(choice).map((name) => distance(typed, name.toLowerCase()))),
  );
  return choices[distances.indexOf(Math.min(...distances))];
}
