import assert from "node:assert/strict";
import { QUICK_HASH } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";
import { guardedServer, provokeRefusals } from "./refusals.ts";

Deno.test("each refusal is one line, and public levels show no address or secret", async () => {
  const guarded = guardedServer();
  await using server = await startServer(guarded.config, QUICK_HASH);
  const expected = await provokeRefusals(server, guarded);
  const op = await server.operator("op", { password: "hush-door" });
  await op.does("KLINE first 1h :x", "GLINE 192.0.2.0/24 1h :x", "REHASH", "KILL op :x")
    .until("ERROR *");

  const refusals = server.logged.filter((line) => /^\w+: Refused/.test(line));
  assert.deepEqual(refusals, expected.map((text) => `info: Refused ${text}`));
  assert.doesNotMatch(server.logged.join("\n"), /hush|sesame|secret/);
  const open = server.logged.filter((line) => /^(?:notice|warn|error):/.test(line)).join("\n");
  assert.match(open, /invalid OPER.*valid OPER.*REHASH.*KILL/s);
  assert.doesNotMatch(open, /192\.0\.2|127\.0\.0|2001:db8|root/);
});
