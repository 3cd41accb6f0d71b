// `deno task fixture` writes the fixture of the newest format: the one of format 1 as the daemon
// migrates it, with what the dialogue below adds. Run it whenever a format that has not been
// released changes, and never once it has been.
import { fileURLToPath } from "node:url";
import { asOwner, changeSetting } from "../../src/commands/accounts/own_account.ts";
import { fromText } from "../../src/protocol/bytes.ts";
import { backUp } from "../../src/store/back_up.ts";
import { MIGRATIONS } from "../../src/store/schema.ts";
import { loggedIn } from "../accounts/support.ts";
import { fixture, startOnFixture } from "./fixtures.ts";

await using server = await startOnFixture(1);
const { daemon: ircd } = server;
const ann = await loggedIn(server, "ann");
const [session] = ircd.sessions.all;
const { id } = session.login;
await ircd.accounts.details.setEmail(id, "ann@mail.example");
await asOwner({ ircd, session }, (owner) => changeSetting(owner, "fixture", "kept"));
const code = await ircd.accounts.codes.issue(id, "password", "ann@mail.example", Date.UTC(3000));
const added = await ann.does("ACCOUNT ADDTOKEN phone").gets("NOTE ACCOUNT TOKEN_ADDED *");

const boss = await server.operator("boss");
await boss.does(`NS SAREGISTER heart ${fromText("I\u2764\ufe0fIRC")}`).gets("* :Registered heart");
await boss.does("NS SAREGISTER spammer sesame", "NS SUSPEND spammer for spam").until("*Suspended*");
await ann.does(
  "JOIN #owned",
  "CS REGISTER #owned",
  "TOPIC #owned :ours",
  "CS AMODE #owned +h heart",
);
await ann.does("CS SET HISTORY #owned since-join", "CS TRANSFER #owned heart").until("*Offered*");
await ann.does("JOIN #passing", "PRIVMSG #passing :said in passing", "PART #passing");
await ircd.store.flush();

const target = fileURLToPath(fixture(MIGRATIONS.length));
await Deno.remove(target).catch(() => {});
await backUp(`${server.folder}/denircd.db`, target, () => {});
const secrets = { token: added.params[3], code };
await Deno.writeTextFile(target.replace(/db$/, "json"), `${JSON.stringify(secrets, null, 2)}\n`);
console.log(`Wrote ${target}`);
