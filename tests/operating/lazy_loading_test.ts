import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { profiles } from "../../src/features/metadata/mod.ts";
import { startServer } from "../support/server.ts";
import { GATEWAY, metricsSection, userFrom } from "./support.ts";

const { cache } = createRequire(import.meta.url);
const loaded = () =>
  ["ipaddr.js", "prometheus"].filter((name) => Object.keys(cache).some((it) => it.includes(name)));

Deno.test("the libraries for ranges and metrics load only when they are needed", async () => {
  await using server = await startServer(GATEWAY);
  await userFrom(server, "192.0.2.1", "al");
  assert.deepEqual(loaded(), []);
  await userFrom(server, "2001:db8::1", "bo");
  assert.deepEqual(loaded(), ["ipaddr.js"]);
  await server.reload(metricsSection().text);
  assert.deepEqual(loaded(), ["ipaddr.js", "prometheus"]);
});

Deno.test("profiles start at a client's capability, in time for its greeting", async () => {
  await using server = await startServer();
  await server.user("al", { capabilities: ["batch"] });
  assert.equal(server.daemon.features.running(profiles), undefined);
  const bo = await server.connect();
  await bo.send("CAP REQ :batch draft/metadata-2", "NICK bo", "USER bo 0 * :Bo", "CAP END");
  await bo.until("BATCH +* metadata *bo");
});

Deno.test("profiles start at METADATA, also from a client that is still connecting", async () => {
  await using server = await startServer();
  const al = await server.connect();
  await al.send("METADATA * SET url early");
  await al.register("al");
  await al.does("METADATA * GET url").until("761 * url * *early");
});
