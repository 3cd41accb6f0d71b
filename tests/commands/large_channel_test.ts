import assert from "node:assert/strict";
import { LEAST_MEMBERS } from "../../src/commands/channels/name_lists.ts";
import { startServer } from "../support/server.ts";

const namesIn = (lines) =>
  lines.filter((line) => line.includes(" 353 ")).flatMap((line) => {
    assert(line.length < 510);
    return line.split(" :")[1].split(" ");
  }).sort();

Deno.test("the names after a JOIN to a large channel are those that NAMES gives", async () => {
  await using server = await startServer("[Options]\nCloakHostModeX = hidden.test");
  const nicks = Array.from({ length: LEAST_MEMBERS + 10 }, (_, index) => `member${index}`);
  const [op, ...members] = await server.joined("#big", ...nicks);
  let visitors = 0;
  const check = async () => {
    for (const capabilities of [[], ["multi-prefix", "userhost-in-names"], []]) {
      const visitor = await server.user(`v${visitors++}`, { capabilities });
      const greeted = namesIn(await visitor.does("JOIN #big"));
      assert(greeted.length > LEAST_MEMBERS);
      assert.deepEqual(greeted, namesIn(await visitor.does("NAMES #big")));
    }
  };

  await check();
  for (
    const change of [
      () => op.does("MODE #big +ov member1 member1"),
      () => members[1].does("NICK renamed"),
      () => members[2].does("MODE member3 +x"),
      () => members[3].does("PART #big", "NICK back", "JOIN #big"),
      () => op.does("KICK #big member5"),
      () => members[5].does("QUIT").until("ERROR *"),
      () => op.does("MODE #big -o renamed", "MODE #big +h member9"),
      () => Promise.all(members.slice(10, 30).map((member) => member.does("PART #big"))),
    ]
  ) {
    await change();
    await check();
  }
});
