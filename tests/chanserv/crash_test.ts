import assert from "node:assert/strict";
import { stage } from "../process/daemon_process.ts";

const SETTINGS = `[Storage]\nDatabase = FOLDER/denircd.db
[Accounts]\nEnabled = yes\nIterations = 4096\n[History]\nEnabled = yes`;

Deno.test("what ChanServ has confirmed outlasts SIGKILL, and so does a stay", async () => {
  await using it = await stage(SETTINGS);
  const daemon = await it.start();
  const ann = await it.user("ann");
  await ann.does("NS REGISTER sesame", "JOIN #c,#plain", "MODE #c +i", "TOPIC #c :kept");
  await ann.does("PRIVMSG #plain :said", "CS REGISTER #c").until("NOTICE ann :Registered #c*");
  daemon.signal("SIGKILL");
  await daemon.exited;

  await it.start();
  const guest = await it.user("guest");
  await guest.does("JOIN #c").gets("473 *");
  const joined = await guest.does("NS IDENTIFY ann sesame", "JOIN #c,#plain");
  assert.match(`${joined}`, / 332 guest #c :kept.* 353 guest = #c :~guest/);
  await guest.does("CAP REQ draft/chathistory");
  await guest.does("CHATHISTORY LATEST #plain * 9").gets(":ann!* PRIVMSG #plain :said");
});
