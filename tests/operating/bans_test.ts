import assert from "node:assert/strict";
import { banMask } from "../../src/protocol/ban_mask.ts";
import { parseDuration } from "../../src/protocol/duration.ts";
import { startServer } from "../support/server.ts";
import { from, GATEWAY, isTurnedAway, userFrom } from "./support.ts";

Deno.test("hosts, addresses and ranges become masks, in one spelling", () => {
  const masks = {
    "al": "al!*@*",
    "*.example.org": "*!*@*.example.org",
    "192.0.2.*": "*!*@192.0.2.*",
    "192.0.2.77/24": "*!*@192.0.2.0/24",
    "192.0.2.7/32": "*!*@192.0.2.7",
    "*!u@2001:DB8:0::1/48": "*!u@2001:db8::/48",
    "::ffff:192.0.2.7": "*!*@192.0.2.7",
    "0::1": "*!*@::1",
    "*!*@user/al": "*!*@user/al",
    "192.0.2.0/33": undefined,
    "*!*@192.0.2.0/": undefined,
    "a b": undefined,
    "": undefined,
  };
  for (const [given, mask] of Object.entries(masks)) assert.equal(banMask(given), mask, given);
});

Deno.test("durations are seconds, or carry units", () => {
  const valid = ["0", "90", "5m", "2h", "1d12h", "1w1s"];
  assert.deepEqual(valid.map(parseDuration), [0, 90, 300, 7200, 129600, 604801]);
  for (const text of ["", "h", "1h5", "-1", "1.5h", "1M", "99999w", "9".repeat(400)]) {
    assert.equal(parseDuration(text), undefined, text);
  }
});

Deno.test("a [Ban] hits connected users at a reload, and ends with its block", async () => {
  await using server = await startServer(GATEWAY);
  const [op, al] = [await server.operator("op"), await userFrom(server, "192.0.2.9", "al")];
  const bo = await userFrom(server, "192.0.2.200", "bo");
  await server.reload(`${GATEWAY}[Ban]\nMask = 192.0.2.0/25\nReason = Spam`);
  await al.until('ERROR :*(K-Line by "irc.test": "Spam")');
  await bo.getsNothing();
  await op.does("STATS k").gets("216 op k *!*@192.0.2.0/25 0 :Spam", "219 *");
  await op.does("KLINE 192.0.2.0/25").gets("NOTICE op :*[Ban]*");
  await isTurnedAway(await from(server, "192.0.2.10"), /"Spam" \(K-Line\)/);
  assert.match(await server.reload("[Ban]\nMask = 192.0.2.0/99"), /"Mask" is no mask/);
  await server.reload(GATEWAY);
  await userFrom(server, "192.0.2.9", "al");
});

Deno.test("KLINE takes a range and a duration, and no cloak evades it", async () => {
  await using server = await startServer(`${GATEWAY}CloakHost = hidden`);
  const [op, al] = [await server.operator("op"), await userFrom(server, "2001:db8:1::5", "al")];
  await op.does("KLINE al!*@2001:db8::/32 2h :Out").getsNothing();
  await al.until("ERROR :*Out*");
  const { params } = await op.does("STATS k").gets("216 op k al!*@2001:db8::/32 *");
  assert(Math.abs(params[3] - Date.now() / 1000 - 7200) < 120);
  await isTurnedAway(await from(server, "2001:db8:2::1"), /Out/, "al");
  await userFrom(server, "2001:db8:2::1", "bo");
  await op.does("KLINE al!*@2001:db8:0::/32");
  await userFrom(server, "2001:db8:2::1", "al");
  await op.does("KLINE 10.0.0.0/40 1h :x", "KLINE x 1y :x").gets("461 *", "461 *");
});

Deno.test("a nick that is in use stands for its user's address, or /64", async () => {
  await using server = await startServer(`${GATEWAY}CloakHost = hidden`);
  const op = await server.operator("op");
  const al = await userFrom(server, "192.0.2.1", "al");
  await userFrom(server, "2001:db8::1", "bo");
  await op.does("KLINE AL 1d :Out").gets("NOTICE op :*al*@192.0.2.1");
  await op.does("GLINE bo 0 :Out").gets("NOTICE op :*bo*@2001:db8::/64");
  await al.until("ERROR :*Out*");
  await isTurnedAway(await from(server, "192.0.2.1"), /K-Line/);
  await isTurnedAway(await from(server, "2001:db8::2"), /G-Line/);
  await userFrom(server, "192.0.2.2", "al");
});

Deno.test("a G-line of a range holds on a linked server", async () => {
  const passwords = "MyPassword = pw\nPeerPassword = pw";
  await using hub = await startServer(`[Server]\nName = leaf.test\n${passwords}`);
  const op = await hub.operator("op");
  await op.does("MONITOR + far");
  await using leaf = await startServer(`${GATEWAY}[Global]\nName = leaf.test
    [Options]\nAllowRemoteOper = yes
    [Server]\nName = irc.test\nHost = 127.0.0.1\nPort = ${hub.port}\n${passwords}`);
  const far = await userFrom(leaf, "192.0.2.77", "far");
  await op.until("730 op :far*");
  await op.does("GLINE 192.0.2.64/26 1h :Out").until("NOTICE op :*ngIRCd*");
  await far.until('ERROR :*G-Line by "op": "Out"*');
});

Deno.test("reserved nicks are for operators, and their holders keep them", async () => {
  await using server = await startServer();
  const [op, admin] = [await server.operator("op"), await server.user("admin")];
  await server.reload("[Reserved]\nNicks = *Serv, admin\nReason = For staff");
  await (await server.connect()).does("NICK nickserv").gets("432 * nickserv :For staff");
  await admin.does("NICK ChanServ").gets("432 admin ChanServ :For staff");
  await op.does("NICK OperServ").gets("NICK :OperServ");
});

Deno.test("lifting a ban by the nick that it was set on says why it stays", async () => {
  await using server = await startServer(GATEWAY);
  const op = await server.operator("op");
  await userFrom(server, "127.1.0.1", "troll");
  await op.does("KLINE troll 1h :Out", "KLINE gone 1h :Out");
  await op.does("KLINE troll").gets("NOTICE op :No K-line has the mask troll!*@*. *STATS k*");
  await op.does("KLINE gone").getsNothing();
});
