import assert from "node:assert/strict";
import { LEAST_MEMBERS } from "../../src/commands/channels/name_lists.ts";
import {
  MOST_NAMES_AT_ONCE,
  NICKS_PER_FULL_NAME,
} from "../../src/commands/channels/streamed_names.ts";
import { startHub } from "../link/network.ts";
import { fits } from "../support/client.ts";
import { largeBurst } from "../support/scripted_peer.ts";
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

Deno.test("the names of a very large channel are streamed, and show nobody who has left", async () => {
  await using server = await startHub();
  const size = MOST_NAMES_AT_ONCE / NICKS_PER_FULL_NAME + 1;
  const peer = await server.link("one.test");
  await peer.does(...largeBurst(size, 1, 1));
  const al = await server.user("al", { capabilities: ["userhost-in-names"] });
  const lines = await al.does("JOIN #c0").until("353 *");
  const leaving = Array.from({ length: 100 }, (_, index) => `u${index * 30}`);
  await peer.does(...leaving.map((nick) => `:${nick} PART #c0`));
  lines.push(...await al.drain());

  const known = new Set();
  for (const line of lines) {
    for (const name of namesIn([line])) known.add(name.replace("@u", "u"));
    if (fits("PART *", line)) known.delete(line.slice(1).split(" ")[0]);
  }
  assert.equal(known.size, size + 1 - leaving.length);
  assert.equal(lines.filter((line) => fits("332 *", line) || fits("366 *", line)).length, 2);
});
