import assert from "node:assert/strict";
import { lookup3 } from "../../src/protocol/lookup3.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";

const SALTED = "[Options]\nCloakHostSalt = SaLt\n";

/** What ngIRCd 26.1 makes of 127.0.0.1 with that salt, and of the resulting `128835c1.c`. */
const HASH = "128835c1";
const HASH_OF_CLOAK = "faac3858";

const hostOf = async (client) => (await client.does(`WHOIS ${client.nick}`))[0].split(" ")[5];

Deno.test("lookup3 gives its author's test values", () => {
  assert.equal(lookup3("", 0), 0xdeadbeef);
  assert.equal(lookup3("Four score and seven years ago", 0), 0x17770551);
  assert.equal(lookup3("Four score and seven years ago", 1), 0xcd628161);
});

Deno.test("CloakHost replaces the host for all but the user and operators", async () => {
  await using server = await startServer(`${SALTED}CloakHost = %x.c`);
  const al = await server.user("al");
  await al.gets(`396 al ${HASH}.c :*`);
  const bo = await server.user("bo");
  const seen = await bo.does("WHOIS al", "WHO al", "USERHOST al", "WHO 127.*", "STATS l");
  assert.match(seen.join("\n"), new RegExp(`311 bo al ~al ${HASH}.c `));
  assert.doesNotMatch(seen.join("\n"), /127\.0\.0\.1/);
  assert.ok(!seen.some((line) => / 352 bo \S+ ~bo /.test(line)), "WHO matched the address");
  const root = await server.operator("root");
  await root.does("WHOIS al").until("378 root al :*127.0.0.1");
});

Deno.test("a template may pad and upper-case its hash", async () => {
  await using server = await startServer(`${SALTED}CloakHost = %010X.%x.%%`);
  await (await server.user("al")).gets(`396 al 00128835C1.${HASH}.% :*`);
});

Deno.test("CloakHostModeX lets users set mode x, on top of CloakHost", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  await al.does("MODE al +x").gets("481 al :*");
  await server.reload(`${SALTED}CloakHostModeX = %x.x`);
  await al.does("MODE al +x").gets("MODE al :+x", `396 al ${HASH}.x :*`);
  await al.does("MODE al -x").gets("MODE al :-x", "396 al 127.0.0.1 :*");

  await server.reload(`${SALTED}CloakHostModeX = %x.x\nCloakHost = %x.c`);
  const bo = await server.user("bo");
  await bo.does("MODE bo +x").until(`396 bo ${HASH_OF_CLOAK}.x :*`);
});

Deno.test("without a salt the cloak is unguessable, and outlasts a reload", async () => {
  const config = "[Options]\nCloakHost = %x.c";
  await using server = await startServer(config);
  const al = await server.user("al");
  await server.reload(config);
  const bo = await server.user("bo");
  await Promise.all([al.drain(), bo.drain()]);
  assert.equal(await hostOf(al), await hostOf(bo));
  assert.notEqual(await hostOf(al), `${lookup3("127.0.0.1", 42).toString(16)}.c`);
});

Deno.test("a ban matches the address and either cloak, whether or not it is worn", async () => {
  await using server = await startServer(`${SALTED}CloakHost = %x.c\nCloakHostModeX = %x.x`);
  const [op] = await server.joined("#c", "op");
  const al = await server.user("al");
  for (const host of ["127.0.0.1", `${HASH}.c`, `${HASH_OF_CLOAK}.x`]) {
    await op.does(`MODE #c +b al!*@${host}`);
    await al.does("JOIN #c").until("474 al #c :*");
    await op.does(`MODE #c -b al!*@${host}`);
  }
  await al.does("JOIN #c").gets("JOIN :#c");
});

Deno.test("CloakUserToNick keeps user name and real name equal to the nick", async () => {
  await using server = await startServer("[Options]\nCloakUserToNick = yes");
  const al = await server.user("al");
  await al.does("WHOIS al").gets("311 al al al 127.0.0.1 * :al");
  await al.does("NICK bo");
  await al.does("WHOIS bo").gets("311 bo bo bo 127.0.0.1 * :bo");
});

Deno.test("without DNS an IPv6 host is in brackets, and a ban may name it either way", async () => {
  const port = freePort();
  await using server = await startServer(`[Proxy]\nPorts = ${port}\nTrusted = 127.0.0.1`);
  const [op] = await server.joined("#c", "op");
  const al = await server.connect(port);
  await al.send("PROXY TCP6 2001:db8::1 2001:db8::2 1 2");
  await al.register("al");
  assert.equal(await hostOf(al), "[2001:db8::1]");
  for (const host of ["[2001:db8::1]", "[2001:db8:*", "2001:db8::1"]) {
    await op.does(`MODE #c +b *!*@${host}`);
    await al.does("JOIN #c").until("474 al #c :*");
    await op.does(`MODE #c -b *!*@${host}`);
  }
});
