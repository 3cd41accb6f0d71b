import { FROM_SOURCE, stage } from "./daemon_process.ts";

Deno.test("a file size limit is a failing store, and chat goes on", async () => {
  await using it = await stage("[Storage]\nDatabase = FOLDER/denircd.db\n[History]\nEnabled = yes");
  const daemon = await it.start(["sh", "-c", 'ulimit -f 1024 && exec "$@"', "sh", ...FROM_SOURCE]);
  const ann = await it.user("ann");
  await ann.does("CAP REQ message-tags", "JOIN #c");
  await ann.does(...Array(400).fill(`@+pad=${"x".repeat(4000)} PRIVMSG #c :big`));
  await daemon.logged(/The store is failing/);
  await ann.does("PRIVMSG ann :still here").gets("PRIVMSG ann :still here");
});
