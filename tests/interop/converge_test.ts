import { olderChannelWins, restartedServerCatchesUp } from "../link/conflicts.ts";
import { startCluster } from "./postgres_cluster.ts";

Deno.test("servers that share PostgreSQL agree after a split", async (test) => {
  await using cluster = await startCluster();
  for (const dialogue of [olderChannelWins, restartedServerCatchesUp]) {
    await test.step(dialogue.name, async () => dialogue(await cluster.createDatabase()));
  }
});
