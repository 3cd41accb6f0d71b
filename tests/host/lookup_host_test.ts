import assert from "node:assert/strict";
import { parseHosts, readHosts } from "../../src/host/hosts_file.ts";
import { lookupHost } from "../../src/host/lookup_host.ts";
import { mockNameServer } from "./mock_name_server.ts";

const PTR = "PTR 7.2.0.192.in-addr.arpa";

async function nameOf(address, records) {
  await using server = await mockNameServer(records);
  return await lookupHost(address, server.address);
}

Deno.test("a name counts when its forward lookup gives the address back", async () => {
  const records = { [PTR]: ["a.irc.test"], "A a.irc.test": ["192.0.2.9", "192.0.2.7"] };
  assert.equal(await nameOf("192.0.2.7", records), "a.irc.test");
});

Deno.test("an IPv6 address is confirmed in any spelling", async () => {
  const records = {
    [`PTR a.${"0.".repeat(23)}8.b.d.0.1.0.0.2.ip6.arpa`]: ["six.irc.test"],
    "AAAA six.irc.test": ["2001:0db8:0000:0000:0000:0000:0000:000a"],
  };
  assert.equal(await nameOf("2001:db8::a", records), "six.irc.test");
  assert.equal(await nameOf("2001:DB8:0:0:0:0:0:A", records), "six.irc.test");
});

Deno.test("a forged or missing name is not used", async () => {
  const claim = { [PTR]: ["bank.test"] };
  assert.equal(await nameOf("192.0.2.7", { ...claim, "A bank.test": ["192.0.2.8"] }), undefined);
  assert.equal(await nameOf("192.0.2.7", claim), undefined);
  assert.equal(await nameOf("192.0.2.7", {}), undefined);
  assert.equal(await nameOf("not:an:address", {}), undefined);
});

Deno.test("of several names, the first confirmed one in the alphabet wins", async () => {
  const records = {
    [PTR]: ["c.test", "a.test", "b.test"],
    "A b.test": ["192.0.2.7"],
    "A c.test": ["192.0.2.7"],
  };
  assert.equal(await nameOf("192.0.2.7", records), "b.test");
});

Deno.test("a confirmed name that is no host name is not used", async () => {
  const long = `${"a".repeat(59)}.test`;
  for (const name of ["a b.test", "a\r\nb.test", "*.test", "a@b.test", "10.0.0.1", long]) {
    const records = { [PTR]: [name], [`A ${name}`]: ["192.0.2.7"] };
    assert.equal(await nameOf("192.0.2.7", records), undefined, name);
  }
});

Deno.test("a slow answer counts, and a lost query is sent again", async () => {
  const records = { [PTR]: ["a.irc.test"], "A a.irc.test": ["192.0.2.7"] };
  await using lossy = await mockNameServer(records, (n) => n === 1 ? Infinity : 0);
  await using slow = await mockNameServer(records, (_, type) => type === "PTR" ? 1500 : 0);
  const names = [slow, lossy].map(({ address }) => lookupHost("192.0.2.7", address));
  assert.deepEqual(await Promise.all(names), Array(2).fill("a.irc.test"));
});

Deno.test("a silent name server is given up on", async () => {
  assert.equal(await nameOf("192.0.2.7", undefined), undefined);
});

Deno.test("the hosts file comes before DNS, and its first name wins", async () => {
  const hosts = parseHosts("# note\n127.0.0.1\tlocalhost box # x\r\n127.0.0.1 other\n::1 six\nx\n");
  assert.deepEqual([...hosts], [["127.0.0.1", "localhost"], ["::1", "six"]]);
  const listed = (await readHosts()).get("127.0.0.1") ?? "localhost";
  assert.equal(await nameOf("127.0.0.1", {}), listed);
});
