// The numbers that a seed gives an exercise.

/** For each dotted path of a spec: its least value, its greatest, and the step between values. */
export type Ranges = Record<string, [number, number, number]>;

/** A number from 0 to 1 that depends on every letter of the text: FNV-1a, and then MurmurHash3's final mixing. */
function share(text: string): number {
  let hash = 0x811c9dc5;
  for (const letter of text) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) hash = Math.imul(hash ^ (hash >>> 15), factor);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

/** The same seed always gives an exercise the same values, whatever other exercises there are. */
export function givens(ranges: Ranges, exercise: string, seed: number): [string, number][] {
  return Object.entries(ranges).map(([path, [least, greatest, step]]) => {
    const index = Math.floor(share(`${seed} ${exercise} ${path}`) * (Math.round((greatest - least) / step) + 1));
    return [path, Number((least + index * step).toFixed(9))];
  });
}
