import assert from "node:assert/strict";
import { addAccount, saslClient, startWithAccounts, tryPlain } from "../accounts/support.ts";
import { READER, say, texts } from "./support.ts";

const CONFIG = "[History]\nEnabled = yes";
const MARKER = "timestamp=2021-01-01T00:00:00.000Z";

const logIn = (server, nick) =>
  server.user(nick, { password: `${nick}:sesame`, capabilities: READER });

Deno.test("a name that is registered again inherits no history", async () => {
  await using server = await startWithAccounts(CONFIG);
  for (const name of ["ann", "bob"]) await addAccount(server, name);
  const [ann, bob] = [await logIn(server, "ann"), await logIn(server, "bob")];
  await say(ann, "bob", "secret");
  await ann.does("QUIT").until("ERROR *");
  assert.deepEqual(await texts(bob, "LATEST ANN * 5"), ["secret"]);

  const { accounts } = server.daemon.store;
  await accounts.remove(await accounts.ownerOf("ann"));
  await addAccount(server, "ann");
  assert.deepEqual(await texts(await logIn(server, "ann"), "LATEST bob * 5"), []);
});

Deno.test("a second device gets a spare nick, and the markers after its welcome", async () => {
  await using server = await startWithAccounts(CONFIG);
  for (const name of ["ann", "bob"]) await addAccount(server, name);
  await (await logIn(server, "ann")).does(`MARKREAD #c ${MARKER}`);
  await logIn(server, "bob");
  for (const spare of ["ann_", "ann2"]) {
    const device = await saslClient(server);
    await tryPlain(device, "ann", "sesame");
    await device.does("NICK bob").until("433 * bob *");
    const welcome = await device.register("ann", { capabilities: ["draft/read-marker"] });
    assert(welcome.some((line) => line.includes(` 001 ${spare} `)));
    await device.gets(`MARKREAD #c ${MARKER}`);
  }
});
