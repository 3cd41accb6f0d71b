import assert from "node:assert/strict";
import { saslClient, tryPlain } from "../accounts/support.ts";
import { pamFolder } from "../host/pam_folder.ts";
import { leave, startWithPresence, textsIn } from "../presence/support.ts";

Deno.test("a PAM login names its device, and shares the nick", async () => {
  await using pam = await pamFolder({
    ngircd: "auth required pam_exec.so quiet FOLDER/check\n",
    check: '#!/bin/sh\n[ "$PAM_USER" = alice ]\n',
  });
  const keys = "MultiClient = yes\n[Options]\nPAM = yes\nPAMIsOptional = yes";
  await using server = await startWithPresence(keys, { pamConfigDir: pam.path });
  const logIn = async (device) => {
    const client = await saslClient(server);
    assert.match(await tryPlain(client, `alice@${device}`, "secret"), / 900 /);
    const welcome = await client.register("alice", { capabilities: ["server-time"] });
    assert.match(welcome.join("\n"), / 001 alice /);
    return Object.assign(client, { missed: textsIn(await client.drain()) });
  };
  await logIn("laptop");
  await leave(await logIn("phone"));
  await (await server.user("cy")).does("PRIVMSG alice :one");
  assert.deepEqual((await logIn("phone")).missed, ["one"]);
});
