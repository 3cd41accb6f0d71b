import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:tls";
import { SocketStream } from "../../src/net/streams/socket_stream.ts";
import { ALL_PRIVILEGES } from "../../src/protocol/privileges.ts";
import { addAccount, QUICK_HASH, startWithAccounts, withAccounts } from "../accounts/support.ts";
import { reach, startChain } from "../link/network.ts";
import { sslSection } from "../net/ssl_section.ts";
import { GATEWAY } from "../operating/support.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";

const block = (privileges, name = "mod") =>
  `[Operator]\nName = ${name}\nPassword = x\nPrivileges = ${privileges}\n`;

async function operator(server, nick = "mod") {
  const client = await server.user(nick);
  await client.does(`OPER ${nick} x`);
  return client;
}

/** Lines that each privilege allows, with what shows that one was refused. */
const POWERS = {
  kill: { "KILL nobody :x": / 481 / },
  ban: {
    "KLINE x!*@*": / 481 /,
    "GLINE x!*@*": / 481 /,
    "STATS g": / 481 /,
    "FILTER LIST": / 481 /,
    "LOCKDOWN": / 481 /,
  },
  addresses: {
    "WHOIS bob": /^(?!.*127\.0\.0\.1)/s,
    "WHO bob %i": /255\.255/,
    "STATS L": / 481 /,
    "MODE mod +c": / 481 /,
  },
  accounts: { "NS LIST": /for IRC operators/, "NS INFO ann": /^(?!.*E-mail)/s },
  channels: {
    "LIST": /^(?!.*#shut)/s,
    "MODE #open +m": / 442 /,
    "TOPIC #open :mine": / 442 /,
    "JOIN #shut": / 473 /,
    "MODE mod +q": / 481 /,
  },
  announce: { "WALLOPS :hi": / 481 /, "PRIVMSG $*.test :hi": / 481 / },
  links: { "CONNECT no.test": / 481 /, "DISCONNECT no.test": / 481 /, "SQUIT no.test :x": / 481 / },
  server: { "MODE mod +F": / 481 /, "REHASH": / 481 / },
};

for (const held of [...ALL_PRIVILEGES, ""]) {
  Deno.test(`"Privileges = ${held}" allows that and nothing else, and logs each use`, async () => {
    await using server = await startWithAccounts(
      `[Options]\nOperCanUseMode = yes\nCloakHost = %h\n${block(held)}`,
    );
    await addAccount(server, "ann");
    await (await server.user("bob")).does("JOIN #open,#shut", "MODE #shut +is");
    const mod = await operator(server);
    const uses = () => server.logged.filter((line) => line.includes("mod used the privilege"));
    for (const [privilege, lines] of Object.entries(POWERS)) {
      for (const [line, refusal] of Object.entries(lines)) {
        const before = uses().length;
        const answer = (await mod.does(line)).join("\n");
        assert.equal(refusal.test(answer), privilege !== held, `${line}: ${answer}`);
        assert.equal(uses().length > before, privilege === held, line);
      }
    }
    if (held !== "server") await mod.does("DIE", "RESTART").gets("481 *", "481 *");
  });
}

Deno.test("each thing that only the privilege channels lets through is logged", async () => {
  await using server = await startWithAccounts(
    `[Options]\nOperCanUseMode = yes\n[Channel]\nName = #kept\n${block("channels")}`,
  );
  const bob = await server.user("bob");
  await bob.does("REGISTER * * sesame", "JOIN #hush,#shut,#slow,#mute", "CS REGISTER #hush");
  await bob.does("MODE bob +I", "MODE #hush +s", "MODE #shut +i", "MODE #mute +b m:mod*");
  await bob.does("MODE #slow +j 1:60");
  await (await server.user("first")).does("JOIN #slow");
  const mod = await operator(server);
  await mod.does("REGISTER * * sesame", "JOIN #mute");
  const usesBy = async (line) => {
    server.logged.length = 0;
    await mod.does(line);
    return server.logged.filter((it) => it.includes('used the privilege "channels"')).length;
  };
  for (const line of ["MODE #shut", "METADATA #mute LIST", "WHOIS first", "JOIN #new"]) {
    assert.equal(await usesBy(line), 0, line);
  }
  const uses = "MODE #hush, MODE #shut b, METADATA #hush LIST, METADATA #shut LIST, WHOIS bob, " +
    "CS INFO #hush, CS LIST *, JOIN #slow, JOIN #kept, SETNAME :x, NICK mod2, NS LOGOUT";
  for (const line of uses.split(", ")) assert.equal(await usesBy(line), 1, line);
});

Deno.test("only an operator with all privileges links a server with passwords of their own", async () => {
  await using servers = await startChain(2, `[Options]\nAllowRemoteOper = yes\n${block("links")}`);
  const mod = await operator(servers[0]);
  const port = freePort();
  for (const rest of ["127.0.0.1 x y", "127.0.0.1 x y b.test", "b.test x y"]) {
    await mod.does(`CONNECT own.test ${port} ${rest}`).gets("481 *");
  }
  await mod.does("CONNECT own.test").gets("402 *");
  await (await servers[0].operator("root")).does(`CONNECT own.test ${port} 127.0.0.1 x y`)
    .getsNothing();
});

Deno.test("a privilege that is lacking can't be had by asking another server", async () => {
  await using servers = await startChain(
    2,
    `[Options]\nAllowRemoteOper = yes\nCloakHost = %h\n${block("kill")}`,
  );
  const bob = await servers[1].user("bob");
  await bob.does("JOIN #hush", "MODE #hush +s");
  await reach(bob, "a.test");
  const mod = await operator(servers[0]);
  for (
    const line of [
      "STATS k b.test",
      "STATS L b.test",
      "CONNECT c.test 1 b.test",
      "CONNECT c.test 1 b.test x y",
    ]
  ) {
    await mod.does(line).gets("481 *");
  }
  const heard = await mod.does(
    "WHOIS bob bob",
    "LIST * b.test",
    "NAMES #hush b.test",
    "LIST #hush b.test",
  );
  heard.push(...await reach(mod, "b.test"));
  assert.match(heard.join("\n"), / 311 mod bob /);
  assert.doesNotMatch(heard.join("\n"), /127\.0\.0\.1| (322|353) .*#hush/);
});

Deno.test("a reload that takes a privilege takes its modes too", async () => {
  await using server = await startServer(block("addresses, server"));
  const mod = await operator(server);
  await mod.does("MODE mod +cF");
  await server.reload(block("server, kil"));
  await mod.gets("MODE mod :-c");
  await mod.does("STATS L", "KILL mod :x").gets("481 *", "481 *");
});

const identity = await makeCertificate();

async function startWithOperatorAccounts(extra = "") {
  const port = freePort();
  const blocks =
    "[Operator]\nName = chief\nAccount = Ann\nPrivileges = kill\n[Operator]\nName = later\nAccount = eve\n";
  const config = (more) => async (folder) =>
    await sslSection(identity, `Ports = ${port}\n`)(folder) +
    withAccounts(extra + GATEWAY + more)(folder);
  const server = await startServer(config(""), QUICK_HASH);
  await addAccount(server, "ann");
  await server.reload(config(blocks + block("accounts")));
  async function secure(options) {
    const socket = connect({ host: "127.0.0.1", port, ca: identity.cert, ...options });
    await once(socket, "secureConnect");
    return server.adopt(new SocketStream(socket));
  }
  return Object.assign(server, { secure, config });
}

Deno.test("a login to Account over TLS makes an operator, until the logout", async () => {
  await using server = await startWithOperatorAccounts();
  const early = await server.secure();
  await early.register("ann", { password: "ann:sesame" });
  await early.until("381 *");
  await early.drain();
  await early.does("KILL nobody :x", "REHASH").gets("401 *", "481 *");
  await early.does("MODE ann -o", "OPER chief *").until("381 *");
  await early.does("NS LOGOUT");
  await early.does("KILL nobody :x", "OPER chief *").gets("481 *", "464 *");

  await early.does("NS IDENTIFY ann sesame");
  await early.does("KILL nobody :x").gets("401 *");
  await server.reload(server.config("[Operator]\nName = chief\nAccount = other"));
  await early.until("MODE * :-o");
});

Deno.test("a login without TLS, or through a gateway, gives no powers, even to a shared user", async () => {
  await using server = await startWithOperatorAccounts("MultiClient = yes\n");
  const [plain, secure, relayed] = [
    await server.connect(),
    await server.secure(),
    await server.secure(),
  ];
  await relayed.send("WEBIRC sesame web host 127.0.0.9 :secure");
  for (const client of [plain, secure, relayed]) {
    await client.register("ann", { password: "ann:sesame" });
  }
  for (const client of [plain, secure, relayed]) await client.drain();
  await secure.does("KILL nobody :x").gets("401 *");
  for (const client of [plain, relayed]) {
    await client.does("KILL nobody :x", "OPER chief *").gets("481 *", "464 *");
  }
});

Deno.test("nobody gains privileges by making an operator's account, or setting its password", async () => {
  await using server = await startWithOperatorAccounts();
  await (await server.user("eve")).does("REGISTER * * sesame").gets(
    "FAIL REGISTER ACCOUNT_EXISTS *",
  );
  const mod = await operator(server);
  for (const line of ["NS SAREGISTER eve sesame", "NS SAPASSWD ann changed"]) {
    await mod.does(line).gets("NOTICE mod :*privileges that you lack");
  }
  await (await server.operator("root")).does("NS SAREGISTER eve sesame").gets(
    "NOTICE root :Registered eve",
  );
});

Deno.test("a reload gives a new Account's powers to its logins, but undoes no MODE -o", async () => {
  await using server = await startWithOperatorAccounts();
  await server.reload(server.config(""));
  const ann = await server.secure();
  await ann.register("ann", { password: "ann:sesame" });
  for (const name of ["chief", "renamed"]) {
    await server.reload(server.config(`[Operator]\nName = ${name}\nAccount = ann`));
    assert.match((await ann.does("KILL nobody :x")).join(), / 381 .* 401 /);
  }
  await ann.does("MODE ann -o");
  await server.daemon.reload();
  await ann.does("KILL nobody :x").gets("481 *");
});

Deno.test("a block with Account and CertFP needs both", async () => {
  await using server = await startWithOperatorAccounts();
  const { fingerprint256 } = new X509Certificate(identity.cert);
  await server.reload(
    server.config(`[Operator]\nName = chief\nAccount = ann\nCertFP = ${fingerprint256}`),
  );
  const without = await server.secure();
  await without.register("other", { password: "ann:sesame" });
  await without.does("OPER chief *").gets("464 *");
  const client = await server.secure({ cert: identity.cert, key: identity.key });
  await client.register("guest");
  await client.does("OPER chief *").gets("464 *");
  await client.does("NS IDENTIFY ann sesame").until("381 *");
});

Deno.test("a device token of an operator's account can't replace its password", async () => {
  await using server = await startWithOperatorAccounts();
  await server.reload(server.config("[Operator]\nName = chief\nAccount = ann"));
  const owner = await server.secure();
  await owner.register("ann", { password: "ann:sesame" });
  const [, token] = /TOKEN_ADDED \S+ (\S+)/.exec(await owner.does("ACCOUNT ADDTOKEN :phone"));
  const thief = await server.secure();
  await thief.register("thief", { password: `ann:${token}` });
  await thief.drain();
  await thief.does("NS SAPASSWD ann stolen").gets("NOTICE thief :*not with a device token");
  await thief.does("NS SAREGISTER cy sesame").gets("NOTICE thief :Registered cy");
  await owner.does("NS SAPASSWD ann changed").until("NOTICE ann :Changed the password of ann");
});
