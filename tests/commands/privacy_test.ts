import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

/** Asks everything before and after a change that must be hidden: the answers must be the same. */
async function assertUnnoticed(asker, questions, change) {
  const ask = async () =>
    (await asker.does(...questions)).filter((line) => !line.includes(" 317 ")).sort();
  const before = await ask();
  await change();
  assert.deepEqual(await ask(), before);
}

Deno.test("to an outsider, a secret channel is the same as none", async () => {
  await using server = await startServer();
  const [al, out] = await server.users("al", "out");
  const questions = [
    ...["LIST", "LIST #s", "LIST #*", "NAMES", "NAMES #s", "WHO #s", "WHO *", "WHO al", "WHOIS al"],
    ...["TOPIC #s", "TOPIC #s :x", "MODE #s", "MODE #s b", "MODE #s +m", "PART #s", "KICK #s al"],
    "LUSERS",
  ];
  await assertUnnoticed(out, questions, () => al.does("JOIN #s", "MODE #s +s", "TOPIC #s :Plans"));
  await al.does("NAMES #s", "LIST #s", "LUSERS")
    .gets(
      "353 al @ #s :@al",
      "366 *",
      "321 *",
      "322 al #s 1 :Plans",
      "323 *",
      "251 *",
      "254 al 2 :*",
    );
});

Deno.test("no search finds an invisible user", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#c", "al");
  const out = await server.user("out");
  const questions = [
    ...["NAMES", "NAMES #c", "WHO", "WHO #c", "WHO h*", "WHO * o", "WHO 127.*", "WHO Real?hid"],
    ...["WHOIS *", "WHOIS hi?", "TRACE", "PRIVMSG ~hid@irc.test :x", "PRIVMSG ~hid%127.0.0.1 :x"],
  ];
  await assertUnnoticed(out, questions, async () => {
    await (await server.operator("hid")).does("MODE hid +i", "JOIN #c");
  });
  await out.does("WHOIS hid").gets("311 out hid *", "312 *", "313 *");
  await al.does("WHO h*").gets("JOIN :#c", "352 al * hid H* :*");
});
