// An always-on user's server restarts, while the rest of the network goes on.

import assert from "node:assert/strict";
import { named, reach, serverCount } from "../link/network.ts";
import { dialling, linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually, until } from "../support/waiting.ts";
import { ALL_ON, device, leave, membersOf, startWithPresence, textsIn } from "./support.ts";

const SCENES = [
  { what: "stayed as it was", lines: ["TOPIC #c :new"], members: ["ann+o", "cy+o"] },
  { what: "banned them", lines: ["MODE #c +b ann!*@*"], members: ["cy+o"] },
  { what: "got a key", lines: ["MODE #c +k new"], members: ["cy+o"] },
  { what: "was made anew", lines: ["PART #c", "JOIN #c"], members: ["ann", "cy+o"] },
  {
    what: "was made anew and closed",
    lines: ["PART #c", "JOIN #c", "MODE #c +i"],
    members: ["cy+o"],
  },
];

for (const { what, lines, members } of SCENES) {
  Deno.test(`a restored user meets a channel that ${what}`, async () => {
    await using hub = await startServer(named("hub.test", serverBlock("irc.test")));
    const keys = `${ALL_ON}\n${serverBlock("hub.test", dialling(hub.port))}`;
    await using leaf = await startWithPresence(keys);
    const [ann] = await leaf.joined("#c", await device(leaf, "ann"));
    await reach(ann, "hub.test");
    const [cy] = await hub.joined("#c", "cy");
    await ann.until(":cy!* JOIN *");
    await ann.send("MODE #c +o cy");
    await cy.until("MODE #c +o cy");
    await leaf.restart(keys, async () => {
      await until(() => serverCount(hub) === 1);
      await cy.does(...lines);
    });
    await reach(cy, "irc.test");
    const ageOn = (server) => server.daemon.live.network().channels.get("#c").created;
    await eventually(() => {
      for (const server of [hub, leaf]) assert.deepEqual(membersOf(server, "#c"), members);
      assert.equal(ageOn(leaf), ageOn(hub));
    });
  });
}

Deno.test("a message that was on its way from another server when a device left is replayed", async () => {
  await using server = await startWithPresence(`${ALL_ON}\n${serverBlock("one.test")}`);
  await using peer = await linkPeer(server.port, "one.test", { capab: "ENCAP TAGS" });
  await peer.introduce("far");
  const ann = await device(server, "ann");
  const said = new Date(Date.now() - 500).toISOString();
  await leave(ann);
  await peer.does(`@msgid=late;time=${said} :far PRIVMSG ann :slow`);
  assert.deepEqual(textsIn((await device(server, "ann")).burst), ["slow"]);
});
