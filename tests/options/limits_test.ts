import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

for (const key of ["MaxConnections", "MaxConnectionsIP"]) {
  Deno.test(`${key} turns away one too many, until another leaves`, async () => {
    await using server = await startServer(`[Limits]\n${key} = 2`);
    const [al] = await server.users("al", "bo");
    await (await server.connect()).gets("ERROR :*onnection*");
    await al.does("QUIT").until("ERROR *");
    await server.user("cy");
  });
}

Deno.test("MaxJoins, MaxNickLength and MaxListSize are announced and enforced", async () => {
  await using server = await startServer("[Limits]\nMaxJoins=2\nMaxNickLength=4\nMaxListSize=1");
  const al = await server.connect();
  assert.match((await al.register("al")).join(), /CHANLIMIT=#&\+:2 .*NICKLEN=4 /);
  await al.does("NICK alice").gets("432 al alice :*");
  await al.does("JOIN #a,#b,#c").until("405 al #c :*");
  assert.equal((await al.does("LIST")).filter((line) => / 322 /.test(line)).length, 1);
});

Deno.test("MaxPenaltyTime decides whether a mistake slows its sender", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  // With penalties these would take 200 seconds, far beyond the client's patience.
  assert.equal((await al.does(...Array(100).fill("BOGUS"))).length, 100);
  await server.reload("[Limits]\nMaxPenaltyTime = 1");
  const start = Date.now();
  await al.does("BOGUS");
  assert.ok(Date.now() - start >= 900);
});

Deno.test("PingTimeout and PongTimeout drop the silent and the unregistered", async () => {
  await using server = await startServer("[Limits]\nPingTimeout = 5\nPongTimeout = 5");
  const [silent, unregistered] = [await server.user("silent"), await server.connect()];
  await silent.gets("PING :irc.test");
  await unregistered.until("ERROR :*Timeout*");
  await silent.until("ERROR :*Ping timeout: 5 seconds*");
});

Deno.test("IdleTimeout stops the daemon after its last client", async () => {
  await using server = await startServer("[Limits]\nIdleTimeout = 1");
  await (await server.user("al")).close();
  assert.equal(await server.daemon.stopped, "exit");
});
