import assert from "node:assert/strict";
import { reach, startChain } from "../link/network.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

const icon = (url) => `[Global]\nNetwork = Net\nNetworkIcon = ${url}`;

function assertBatched(lines) {
  const tokenLines = lines.filter((line) => line.includes(" 005 "));
  assert(tokenLines.length > 0 && tokenLines.every((line) => line.startsWith("@batch=")));
  assert(lines.some((line) => /BATCH \+\S+ draft\/isupport$/.test(line)));
}

Deno.test("extended-isupport gives 005 before registration, and always in a batch", async () => {
  await using server = await startServer(icon("https://example.net/i?s={size}"));
  const ann = await server.connect();
  await ann.does("ISUPPORT").gets("451 *");
  await ann.does("CAP REQ :batch draft/extended-isupport").gets("CAP * ACK *");
  const early = await ann.does("ISUPPORT").until("BATCH -*");
  assertBatched(early);
  assert.match(
    early.join(),
    /NETWORK=Net .* draft\/ICON=https:\/\/example.net\/i\?s\\x3D\{size\} /,
  );
  assertBatched(await ann.does("NICK ann", "USER ann 0 * :Ann", "CAP END"));
  assertBatched(await ann.does("VERSION"));
  await server.reload(icon("javascript:alert(1)"));
  await ann.gets("BATCH +* draft/isupport", "@batch=* 005 ann -draft/ICON *", "BATCH -*");
});

Deno.test("another server's 005 lines are batched too", async () => {
  await using servers = await startChain(2);
  const ann = await capable(servers[0], "ann", "batch", "draft/extended-isupport");
  await ann.send("VERSION b.test");
  assertBatched(await reach(ann, "b.test"));
});
