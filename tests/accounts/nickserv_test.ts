import assert from "node:assert/strict";
import { registry } from "../../src/features/registry/mod.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { TestClock } from "../support/clock.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import {
  addAccount,
  loggedIn,
  restart,
  saslClient,
  startWithAccounts,
  tryPlain,
} from "./support.ts";

const ACCEPTED = ":NickServ!* NOTICE * :Password accepted - you are now recognized";
const answer = async (client, command) => (await client.does(`NS ${command}`)).join("\n");

/** A client that asks for a reserved nick, is refused, and settles for another. */
async function refused(server, wanted, fallback) {
  const client = await server.connect();
  await client.does(`NICK ${wanted}`, "USER u 0 * :u").gets(`433 * ${wanted} :*`);
  await client.does(`NICK ${fallback}`).until(":NickServ!* NOTICE * :*IDENTIFY <password>");
  return client;
}

Deno.test("NickServ answers every form of message, and shows as online", async () => {
  await using server = await startWithAccounts();
  const ann = await server.user("ann");
  const targets = ["nickSERV", "NickServ@services.example", "NickServ!a@b", "NickServ%h@irc.test"];
  const lines = [...targets.map((it) => `PRIVMSG ${it} :info`), "SQUERY nickserv :Info", "ns INFO"];
  for (const line of [...lines, "NICKSERV :info x"]) {
    await ann.does(line).gets(
      ":NickServ!NickServ@irc.test NOTICE ann :That name is not registered",
    );
  }
  await ann.does("NOTICE NickServ :INFO", "PRIVMSG NickServ :\x01VERSION\x01").getsNothing();
  await ann.does("ISON nickserv").gets("303 ann :NickServ");
  await ann.does("MONITOR + nickserv").gets("730 ann :NickServ!*");
  await ann.does("SERVLIST Nick*").gets("234 ann NickServ!*", "235 *");
  await ann.does("WHOIS nickserv").gets("311 ann NickServ *", "312 *", "310 *", "318 *");
  await ann.does("NS hunter2").gets("NOTICE ann :Unknown command. Try /msg NickServ HELP");
  await ann.does("NS DROP").gets("NOTICE ann :Syntax: DROP <password>");
  assert.match(await answer(ann, "help recover"), /Syntax: REGAIN <nick>/);
  assert.match(await answer(ann, "SET"), /SET EMAIL.*SET PASSWORD/s);
  assert.doesNotMatch(await answer(ann, "HELP"), /SUSPEND|incorrect|denied/);
  assert.match(await answer(await server.operator("boss"), "HELP"), /SUSPEND/);

  await using without = await startServer();
  await (await without.user("bob")).does("NS HELP").gets("401 bob NickServ :*");
});

Deno.test("what is said to NickServ is echoed to its sender, and goes nowhere else", async () => {
  await using server = await startWithAccounts("[History]\nEnabled = yes");
  const changes = [];
  const ann = await server.user("ann", { capabilities: ["echo-message", "draft/chathistory"] });
  server.daemon.live.subscribe((change) => changes.push(JSON.stringify(change.speech)));
  await ann.does("PRIVMSG NickServ :REGISTER hunter2")
    .gets(":ann!* PRIVMSG NickServ :REGISTER hunter2", "NOTICE ann :Account registered*", "900 *");
  assert.doesNotMatch((await ann.does("CHATHISTORY LATEST NickServ * 9")).join(), /hunter2/);
  assert.doesNotMatch([...changes, ...server.logged].join(), /hunter2/);
});

Deno.test("no spelling shows a password for a service to a user, a link or a feature", async () => {
  await using server = await startWithAccounts(
    `[History]\nEnabled = yes\n${serverBlock("a.test")}`,
  );
  await using peer = await linkPeer(server.port, "a.test");
  const capabilities = ["batch", "draft/multiline", "labeled-response", "message-tags"];
  const [ann, bob] = await server.joined("#c", await server.user("ann", { capabilities }), "bob");
  await peer.introduce("far");
  await peer.does(":far JOIN #c");
  const seen = [];
  server.daemon.live.subscribe((change) => seen.push(change.speech?.text));
  server.daemon.features.active[0].refuseText = (_, { text }) => void seen.push(text);
  await ann.does("PRIVMSG bob :watched");
  assert.deepEqual(seen.splice(0), ["watched", "watched"]);

  const lists = ["NickServ,#c", "bob,nickserv", "far,ChanServ@a.test,@#c,nobody"];
  for (const target of [...lists, "@NickServ", "+nickserv", "%ChanServ!a@b", "NickServ@a.test"]) {
    const answer = `${await ann.does(`@label=1 PRIVMSG ${target} :ID hunter2`)}`;
    assert.match(answer, /Serv@irc.test NOTICE ann/, target);
    assert.equal(answer.includes(" 407 "), lists.includes(target), target);
    await ann.does(`NOTICE ${target} :ID hunter2`).getsNothing();
  }
  const lines = ["ID", "hunter2"].map((text) => `@batch=b PRIVMSG NickServ :${text}`);
  await ann.does("BATCH +b draft/multiline NickServ", ...lines, "BATCH -b")
    .gets("NOTICE ann :*one line");
  const heard = [...await bob.does("PING x"), ...await peer.does("PING x")];
  assert.doesNotMatch([...seen, ...heard, ...server.logged].join(), /hunter2/);
});

Deno.test("IDENTIFY finds the nick that was refused, and gives it", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann", "open sesame");
  await addAccount(server, "bob");
  const bob = await refused(server, "bob", "bob_");
  await bob.does("NS IDENTIFY wrong").gets("NOTICE bob_ :Password incorrect");
  await bob.does("NS IDENTIFY sesame").gets("900 * bob :*", ACCEPTED, "NICK :bob");
  await bob.does("NS IDENTIFY sesame").gets("NOTICE bob :You are already logged in");

  const guest = await server.user("guest");
  await guest.does("NS IDENTIFY sesame").gets("NOTICE guest :That name is not registered");
  await guest.does("NICK ann").gets("FAIL NICK *IDENTIFY <password>", "NOTICE *");
  await guest.does("NS IDENTIFY Ann open sesame").gets("900 *", ACCEPTED, "NICK :ann");
});

Deno.test("GHOST and REGAIN end only what is the account's", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  await addAccount(server, "bob");
  const [stale, phone] = [await loggedIn(server, "ann"), await loggedIn(server, "phone", "ann")];
  const [bob, guest] = [await loggedIn(server, "bob"), await server.user("guest")];
  await guest.does("NS GHOST ann").gets("NOTICE guest :Log in *");
  await guest.does("NS GHOST ann wrong").gets("NOTICE guest :Password incorrect");
  for (const nick of ["ann", "phone", "guest"]) {
    await bob.does(`NS GHOST ${nick}`).gets("NOTICE bob :That nick belongs to neither *");
  }
  await guest.does("NS RECOVER ann sesame")
    .gets("900 *", ACCEPTED, "NOTICE * :The ghost has been killed", "NICK :ann");
  await stale.until("ERROR *GHOST command used by guest*");
  await guest.does("NS GHOST ann").gets("NOTICE ann :You have that nick already");
  await guest.does("NS GHOST phone").gets("NOTICE ann :The ghost has been killed");
  await phone.until("ERROR *");
});

Deno.test("a link hears nothing of NickServ, and kills whoever has an account's nick", async () => {
  await using server = await startWithAccounts(serverBlock("one.test"));
  await addAccount(server, "ann");
  const guest = await server.user("guest");
  await using peer = await linkPeer(server.port, "one.test");
  await peer.introduce("ann");
  await peer.introduce("NickServ");
  await guest.does("PRIVMSG NickServ@one.test :REGAIN ann sesame").until("NICK :ann");
  const heard = await peer.until(":guest NICK *ann*");
  assert.match(heard.join("\n"), /KILL ann /);
  assert.doesNotMatch(heard.join("\n"), /sesame|NickServ/);
});

Deno.test("LOGOUT gives up the account's nick, or ends a session that can't be a guest", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  await ann.does("NS LOGOUT").gets("NICK :Guest*", "901 *", "MODE * :-R", "NOTICE * :You have *");
  await ann.does("NS REGAIN ann sesame").until("NICK :ann");

  const [local] = server.daemon.sessions.byUser.values();
  local.staysOnline = true;
  await ann.does("NS LOGOUT").until("ERROR *Logged out*");
  const boss = await server.operator("boss");
  assert.match((await boss.does("WHOIS ann")).join(), / 330 boss ann ann /);
  await boss.does("NS SUSPEND ann");
  await boss.does("ISON ann").gets("303 boss :");
});

Deno.test("of a user with several sessions, LOGOUT ends one and GHOST ends all", async () => {
  await using server = await startWithAccounts("MultiClient = yes");
  await addAccount(server, "ann");
  const sessions = [];
  while (sessions.length < 3) sessions.push(await loggedIn(server, "ann"));
  const [phone, ...others] = sessions;
  await phone.send("PRIVMSG NickServ :IDENTIFY hunter2", "NS LOGOUT");
  await phone.until("ERROR *");
  for (const session of others) {
    const heard = `${await session.does("WHOIS ann")}`;
    assert.match(heard, / 330 ann ann ann /);
    assert.doesNotMatch(heard, /hunter2|NickServ!/);
  }
  const guest = await server.user("guest");
  await guest.does("NS REGAIN ann sesame").until("NICK :ann");
  for (const session of others) await session.until("ERROR *");
});

Deno.test("a suspension holds for every way of logging in, and across a restart", async () => {
  const clock = new TestClock();
  await using server = await startWithAccounts("", { clock });
  await addAccount(server, "ann");
  const [ann, boss] = [await loggedIn(server, "ann"), await server.operator("boss")];
  await boss.does("NS SUSPEND ann 1x").gets("NOTICE boss :Write a duration *");
  await boss.does("NS SUSPEND ann 1m access denied").gets("NOTICE boss :Suspended ann until *");
  await ann.until("ERROR *Account suspended*");
  assert.match(await answer(boss, "LIST a*"), /ann \S+ suspended until .*1 of 1/s);

  const guest = await server.user("guest");
  for (const command of ["IDENTIFY ann sesame", "GHOST ann sesame"]) {
    await guest.does(`NS ${command}`).gets("NOTICE guest :This account is suspended *refused");
  }
  assert.doesNotMatch(await answer(guest, "INFO ann"), /suspended|E-mail/);
  assert.match(await tryPlain(await saslClient(server), "ann", "sesame"), / 904 .*suspended/);
  assert.doesNotMatch(await tryPlain(await saslClient(server), "ann", "guess"), /suspended/);
  await (await server.connect()).does("PASS ann:sesame", "NICK x", "USER x 0 * :x")
    .until("ERROR *suspended*");
  clock.advance(61_000);
  await loggedIn(server, "ann");

  await boss.does("NS SUSPEND ann").gets("NOTICE boss :Suspended ann");
  await restart(server);
  assert.match(await tryPlain(await saslClient(server), "ann", "sesame"), / 904 .*suspended/);
  await (await server.operator("boss")).does("NS UNSUSPEND ann").gets("NOTICE * :ann may log in *");
  await loggedIn(server, "ann");
  assert.match(server.logged.join(), /The operator boss from 127.0.0.1 suspended the account ann/);
});

Deno.test("passwords and accounts are changed by their owners and by operators", async () => {
  await using server = await startWithAccounts("Registration = no");
  const boss = await server.operator("boss");
  await boss.does("NS REGISTER sesame").gets("NOTICE boss :This server doesn't let users *");
  await boss.does("NS SAREGISTER ann sesame").gets("NOTICE boss :Registered ann");
  await boss.does("NS SAREGISTER ANN other").gets("NOTICE boss :That name is taken");
  await boss.does("NS SAREGISTER MemoServ other").gets("NOTICE boss :*name of a service");
  await boss.does("NS SAREGISTER #x other").gets("NOTICE boss :*must be a valid nick*");
  const ann = await loggedIn(server, "ann");
  await ann.does("NS SET PASSWORD wrong second").gets("NOTICE ann :Password incorrect");
  await ann.does("NS SET PASSWORD sesame second").gets("NOTICE ann :Password changed");
  await ann.does("NS SET EMAIL a@mail.example second").gets("NOTICE ann :*sends no e-mail");
  await boss.does("NS SAPASSWD ann third").gets("NOTICE boss :Changed the password of ann");
  await ann.until("ERROR *Password changed*");
  const again = await loggedIn(server, "ann", "ann", "third");
  await again.does("NS DROP third").gets("901 *", "MODE *", "NOTICE ann :Account deleted");
});

Deno.test("a failing store is not taken for a wrong password", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const guest = await server.user("guest");
  server.daemon.accounts.find = () => Promise.reject(new StoreError("down"));
  await guest.does("NS IDENTIFY ann sesame").gets("NOTICE guest :Accounts are unavailable *");
});

const MAY = {
  "REGISTER": "anyone",
  "VERIFY": "anyone",
  "IDENTIFY": "anyone",
  "GHOST": "anyone",
  "REGAIN": "anyone",
  "INFO": "anyone",
  "SENDPASS": "anyone",
  "RESETPASS": "anyone",
  "SET PASSWORD": "account",
  "SET EMAIL": "account",
  "CERT ADD": "account",
  "CERT DEL": "account",
  "CERT LIST": "account",
  "DROP": "account",
  "SAREGISTER": "operator",
  "SAPASSWD": "operator",
  "SUSPEND": "operator",
  "UNSUSPEND": "operator",
  "LIST": "operator",
  "LOGOUT": "account",
};

Deno.test("who may use each of NickServ's commands", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const users = {
    guest: await server.user("guest"),
    account: await loggedIn(server, "ann"),
    operator: await server.operator("boss"),
  };
  const rows = registry.serviceCommands.filter(({ service }) => service === "NickServ");
  assert.deepEqual(rows.map(({ name }) => name).sort(), Object.keys(MAY).sort());
  for (const [name, allowed] of Object.entries(MAY)) {
    const line = name + " x".repeat(rows.find((it) => it.name === name).params.min);
    for (const [kind, client] of Object.entries(users)) {
      const text = await answer(client, line);
      // GHOST is for anyone who has the password, and asks the others to log in.
      const isRefused = /for IRC operators|Log in to an account/.test(text) &&
        !/^(GH|REGA)/.test(name);
      assert.equal(
        isRefused,
        allowed !== "anyone" && allowed !== kind,
        `${kind}: ${line}: ${text}`,
      );
      assert.doesNotMatch(text, /Syntax|Unknown command/);
    }
  }
});
