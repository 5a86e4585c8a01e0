// Choosing from a list.

/**
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => number} cost
 * @returns {Item | undefined} the first of those that cost least, of which infinity and NaN are none
 */
export function cheapest(items, cost) {
  let best;
  let least = Infinity;
  for (const item of items) {
    const own = cost(item);
    if (own < least) [best, least] = [item, own];
  }
  return best;
}

/**
 * @template Item, Kind
 * @param {Item[]} items
 * @param {(item: Item) => Kind} kindOf
 * @returns {[Kind, Item[]][]} in the order of their first items
 */
export function grouped(items, kindOf) {
  /** @type {Map<Kind, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(kindOf(item)) ?? [];
    group.push(item);
    groups.set(kindOf(item), group);
  }
  return [...groups];
}
