import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { stage } from "../process/daemon_process.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { column, openStore } from "./support.ts";

const SETTINGS = `[Storage]\nDatabase = FOLDER/denircd.db
[Accounts]\nEnabled = yes\n[History]\nEnabled = yes`;

/** Repeats a step until the daemon is gone. Resolves `first` once one has been acknowledged. */
function keepWriting(step) {
  const first = Promise.withResolvers();
  const ended = (async () => {
    for (;;) first.resolve(await step());
  })().catch(first.reject);
  return { first: first.promise, ended };
}

Deno.test("after SIGKILL under writes, all that was acknowledged is there", async () => {
  await using it = await stage(SETTINGS);
  const [accounts, bans, passwords] = [[], [], []];
  let serial = 0;

  for (const delay of await fc.sample(fc.noBias(fc.nat(400)), fuzzRuns(4))) {
    const daemon = await it.start();
    const [op, talker] = [await it.user("op"), await it.user("talker")];
    await op.does("OPER root secret");
    await talker.does("JOIN #c");
    const owner = await it.user(`o${++serial}`);
    const known = { name: owner.nick, count: 0 };
    await owner.does("REGISTER * * pass0").until("REGISTER SUCCESS *");
    passwords.push(known);

    const writers = [
      () => talker.does(...Array(50).fill("PRIVMSG #c :chatter")),
      async () => {
        const mask = `b${++serial}!*@*`;
        await op.does(`KLINE ${mask} 0 :reason`).getsNothing();
        bans.push(mask);
      },
      async () => {
        const user = await it.user(`u${++serial}`);
        await user.does("REGISTER * * sesame").until("REGISTER SUCCESS *");
        accounts.push(user.nick);
      },
      async () => {
        await owner.does(`ACCOUNT PASSWORD pass${known.count} pass${known.count + 1}`)
          .until("NOTICE * :Password changed");
        known.count++;
      },
    ].map(keepWriting);
    await Promise.all(writers.map(({ first }) => first));
    await sleep(delay);
    daemon.signal("SIGKILL");
    await Promise.all([daemon.exited, ...writers.map(({ ended }) => ended)]);
  }

  const location = `${it.folder}/denircd.db`;
  await using store = await openStore(location);
  const missing = (acknowledged, stored) => acknowledged.filter((each) => !stored.includes(each));
  assert.deepEqual(missing(accounts, await column(location, "SELECT name FROM accounts")), []);
  assert.deepEqual(missing(bans, await column(location, "SELECT mask FROM bans")), []);
  for (const { name, count } of passwords) {
    // One more change may have been written, and not yet acknowledged.
    const works = (number) => store.accounts.authenticate(name, `pass${number}`);
    assert.ok(await works(count) ?? await works(count + 1), name);
  }
});

Deno.test("a clean stop loses no message", async () => {
  await using it = await stage(SETTINGS);
  const daemon = await it.start();
  await (await it.user("talker")).does("JOIN #c", ...Array(500).fill("PRIVMSG #c :chatter"));
  daemon.signal("SIGTERM");
  assert.equal((await daemon.exited).code, 0);
  const count = "SELECT count(*) FROM history WHERE kind = 0";
  assert.deepEqual(await column(`${it.folder}/denircd.db`, count), [500]);
});
