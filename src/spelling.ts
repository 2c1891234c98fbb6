// Slips of the keyboard.

/** The letters of one word that another lacks. */
function surplus(word: string, other: string): number {
  return [...other.toLowerCase()].reduce((rest, letter) => rest.replace(letter, ''), word.toLowerCase()).length;
}

/** The name that a word is most likely a slip for: it has the same letters, or nearly. */
export function nearestName(word: string, names: readonly string[]): string | undefined {
  const distanceTo = (name: string) => surplus(word, name) + surplus(name, word);
  const [nearest] = names.toSorted((a, b) => distanceTo(a) - distanceTo(b));
  return distanceTo(nearest) <= Math.min(2, word.length / 4) ? nearest : undefined;
}

/** Names for an editor to suggest. Any other text has this type too, and is checked when the call is made. */
export type Suggested<Names extends string> = Names | (string & {});
