import type { Context } from "../../commands/context.ts";
import { runCharged } from "../../commands/pace.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { walkOver } from "../../state/slices.ts";

interface Search<Item> {
  readonly limit: number;
  readonly isWanted: (item: Item) => boolean;
  readonly nameOf: (item: Item) => ByteString;
}

/** For a service's LIST: the first wanted items by name, and how many are wanted in all. */
export async function firstByName<Item>(
  context: Context,
  items: Iterable<Item>,
  { limit, isWanted, nameOf }: Search<Item>,
): Promise<{ first: Item[]; count: number }> {
  let first: Item[] = [];
  let count = 0;
  const trim = (): Item[] =>
    first = first.sort((one, other) => nameOf(one) < nameOf(other) ? -1 : 1).slice(0, limit);
  await runCharged(
    context,
    walkOver(items, (item) => {
      if (!isWanted(item)) return;
      count++;
      // Sorting a little at a time keeps each step short.
      if (first.push(item) >= 2 * limit) trim();
    }),
  );
  return { first: trim(), count };
}
