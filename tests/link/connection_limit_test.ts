import assert from "node:assert/strict";
import { eventually } from "../support/waiting.ts";
import { serverCount, startHub } from "./network.ts";

Deno.test("a direct link counts toward MaxConnections, and a server behind it doesn't", async () => {
  await using hub = await startHub("[Limits]\nMaxConnections = 2");
  const one = await hub.link("one.test");
  await one.send(":one.test SERVER leaf.test 2 7 :Leaf");
  await eventually(() => assert.equal(serverCount(hub), 3));
  await hub.user("alice");
  await (await hub.connect()).gets("ERROR :*Connection limit reached*");

  await one.close();
  await eventually(() => assert.equal(serverCount(hub), 1));
  await hub.user("bob");
  await (await hub.connect()).gets("ERROR :*Connection limit reached*");
});
