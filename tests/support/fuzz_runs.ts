function setting(name, fallback) {
  const text = Deno.env.get(name);
  if (!text) return fallback;
  if (!/^\d+$/.test(text)) throw new Error(`${name} takes a whole number, not "${text}"`);
  return Number(text);
}

/**
 * The parameters of a property test that takes `runs` in a quick suite. FUZZ_FACTOR multiplies
 * them, and FUZZ_SEED chooses other inputs. A failure prints its seed.
 */
export function fuzzRuns(runs) {
  return { seed: setting("FUZZ_SEED", 1), numRuns: runs * Math.max(1, setting("FUZZ_FACTOR", 1)) };
}
