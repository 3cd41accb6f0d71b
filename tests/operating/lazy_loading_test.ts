import assert from "node:assert/strict";
import { createRequire } from "node:module";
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
