import assert from "node:assert/strict";
import { serverBlock } from "../../support/scripted_peer.ts";
import { startServer } from "../../support/server.ts";
import { greet, linkServices, NICKSERV, SERVICES } from "./support.ts";

Deno.test("InspIRCd's protocol is for configured services only", async () => {
  await using server = await startServer(SERVICES + serverBlock("real.test"));
  const real = await server.connect();
  await real.send("CAPAB START 1205");
  await real.until("ERROR :*for services only*inspircd20*");
  await (await greet(server, { name: "real.test" })).until("ERROR :*for services only*");
  assert.deepEqual(await (await greet(server, { password: "x" })).until("ERROR *"), [
    "ERROR :Bad password",
  ]);
});

Deno.test("all five ranks cross, and an earlier creation time loses nothing", async () => {
  await using server = await startServer(SERVICES);
  const alice = await server.user("alice");
  await alice.does("JOIN #c,&local", "MODE #c +kWb key 5 x!*@*");
  const services = await linkServices(server);
  const burst = services.burst.join("\n");
  assert.match(burst, /PREFIX=\(qaohv\)~&@%\+/);
  assert.doesNotMatch(burst, /&local/);
  const [, uid] = /FJOIN #c \d+ \+k key :o,(\w{9})\n/.exec(burst);

  const again = (await services.does(`FJOIN #c 5 + :a,${NICKSERV}`)).join("\n");
  assert.match(again, new RegExp(`FMODE #c 5 \\+k key\n.*\\+b x!\\*@\\*\n.*\\+o ${uid}$`));
  await services.does(`:${NICKSERV} FMODE #c 5 +qahv ${uid} ${uid} ${uid} ${uid}`);
  await alice.until(":NickServ!* MODE #c +qahv alice alice alice alice");
  await alice.does("MODE #c -h alice");
  await services.until(`:${uid} FMODE #c 5 -h ${uid}`);
});

Deno.test("services take a vhost away, lift a ban, and can't speak as others", async () => {
  await using server = await startServer(`${SERVICES}[Options]\nAllowRemoteOper = yes`);
  const services = await linkServices(server);
  const alice = await server.operator("alice");
  const [, uid, host] = / UID (\w+) \d+ alice (\S+)/.exec((await services.does()).join());
  await services.does(`CHGHOST ${uid} fine.example`, `ENCAP 0DN CHGHOST ${uid} ${host}`);
  await alice.until("396 alice fine.example *");
  await alice.until(`396 alice ${host} *`);

  await services.does("ADDLINE Z 192.0.2.1 x 1 60 :No", "ADDLINE Q Nick x 1 60 :Held");
  assert.match((await alice.does("STATS g")).join(), /\*!\*@192\.0\.2\.1/);
  await services.does("DELLINE Z 192.0.2.1", `:${uid} QUIT :forged`);
  assert.doesNotMatch((await alice.does("STATS g")).join(), /192\.0\.2\.1/);
});
