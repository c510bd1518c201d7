// Random numbers that are the same on every run.

/**
 * Lehmer's generator.
 * @param {number} seed
 * @returns {() => number} Uniform on (0, 1).
 */
export function seeded(seed) {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/**
 * @template T
 * @param {number} length
 * @param {(index: number) => T} make
 */
export const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));
