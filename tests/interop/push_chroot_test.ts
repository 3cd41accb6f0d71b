import assert from "node:assert/strict";
import { stage } from "../process/daemon_process.ts";
import { pushSection, startPushService, subscribe } from "../push/support.ts";
import { until } from "../support/waiting.ts";
import { executable } from "./support/executable.ts";

assert.equal(Deno.uid(), 0, "this test needs root");

// The endpoint is the mock's address on loopback, so no name is resolved.
Deno.test("the executable pushes from an empty chroot, also after SIGKILL", async () => {
  await using it = await stage();
  await using service = startPushService();
  await Deno.mkdir(`${it.folder}/jail`);
  await Deno.chmod(`${it.folder}/jail`, 0o777);
  await it.configure(
    "[Global]\nServerUID = irc\n[Options]\nChrootDir = FOLDER/jail\n" +
      "[Storage]\nDatabase = /denircd.db\n[Accounts]\nEnabled = yes\nAlwaysOn = opt-out" +
      pushSection(it.folder),
  );
  const assertPushed = async (text) => {
    await (await it.user("cy")).does(`PRIVMSG ann :${text}`);
    await until(() => service.requests.length > 0);
    assert.match(service.take().join("\n"), new RegExp(`^phone: :cy!\\S+ PRIVMSG ann :${text}$`));
  };
  const first = await it.start([await executable()]);
  const ann = await it.user("ann");
  await ann.does("REGISTER * * :open sesame").until("REGISTER SUCCESS *");
  await ann.does("NS SET ALWAYS-ON ON").until("NOTICE ann :You stay *");
  await subscribe(service, ann, "phone");
  await ann.does("AWAY :asleep");
  await assertPushed("one");
  first.signal("SIGKILL");
  await first.exited;
  await it.start([await executable()]);
  await assertPushed("two");
});
