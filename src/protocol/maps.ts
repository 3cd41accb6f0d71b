// Maps of counts and of sets, in which a key that holds nothing takes no memory.

/** Adds to the count under a key, or with a negative step takes from it. Gives the new count. */
export function addToCount<Key>(counts: Map<Key, number>, key: Key, step: number): number {
  const count = (counts.get(key) ?? 0) + step;
  if (count > 0) counts.set(key, count);
  else counts.delete(key);
  return count;
}

/** Adds an item to the set under a key, and gives that set. */
export function addToSet<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): Set<Item> {
  const set = sets.get(key) ?? new Set<Item>();
  sets.set(key, set.add(item));
  return set;
}

/** Removes an item from the set under a key. */
export function removeFromSet<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  const set = sets.get(key);
  if (set?.delete(item) && set.size === 0) sets.delete(key);
}
