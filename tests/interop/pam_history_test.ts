import assert from "node:assert/strict";
import { saslClient, tryPlain } from "../accounts/support.ts";
import { READER, reader, say, startWithHistory, texts } from "../history/support.ts";
import { pamFolder } from "../host/pam_folder.ts";

Deno.test("a PAM login owns private history, whether by PASS or by SASL", async () => {
  await using pam = await pamFolder({ ngircd: "auth required pam_permit.so\n" });
  const config = "[Options]\nPAM = yes\nPAMIsOptional = yes";
  await using server = await startWithHistory(config, { pamConfigDir: pam.path });
  const ann = await server.user("ann", { password: "secret", capabilities: READER });
  const guest = await reader(server, "guest");
  await say(ann, "guest", "hello");
  await guest.does("CHATHISTORY LATEST ann * 5").gets("PRIVMSG *", "FAIL CHATHISTORY INVALID_T*");

  for (const [name, expected] of [["ann", ["hello"]], ["Ann", []], ["eve", []]]) {
    const device = await saslClient(server);
    await tryPlain(device, name, "secret");
    await device.register("device", { capabilities: READER });
    assert.deepEqual(await texts(device, "LATEST guest * 5"), expected);
    await device.does("QUIT").until("ERROR *");
  }
});
