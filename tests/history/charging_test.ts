import assert from "node:assert/strict";
import { SteppedClock } from "../support/stepped_clock.ts";
import { reader, startWithHistory } from "./support.ts";

Deno.test("a reader of history is slowed by the entries that the database reads", async () => {
  const clock = new SteppedClock();
  const settings = "[Limits]\nMaxPenaltyTime = -1";
  await using server = await startWithHistory(settings, { clock });
  const talker = await server.operator("talker");
  await clock.secondsFor(server, talker.does("MODE talker +F", "JOIN #full,#empty"));
  clock.advance(60_000);
  await talker.does(...Array(501).fill("PRIVMSG #full :hello"));
  const al = await reader(server, "al");
  await clock.secondsFor(server, al.does("JOIN #full,#empty"));
  const secondsFor = (channel) => {
    clock.advance(60_000);
    const lines = Array(15).fill(`CHATHISTORY LATEST ${channel} * 500`);
    return clock.secondsFor(server, al.does(...lines));
  };
  // A page of 500 entries takes four reads.
  assert.deepEqual([await secondsFor("#empty"), await secondsFor("#full")], [2, 5.3]);
});
