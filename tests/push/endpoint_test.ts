// The rules for endpoints, as pure functions. Nothing here resolves a name or opens a connection.
import assert from "node:assert/strict";
import { guardedLookup, mayDial, parseEndpoint } from "../../src/features/push/endpoint.ts";
import { parseAddressRange } from "../../src/protocol/address.ts";

const words = (text) => text.trim().split(/\s+/);
const ranges = (text) => words(text).map(parseAddressRange);

const NOT_PUBLIC_IPV4 = words(`
  0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.127.255.255 127.0.0.1 127.255.255.254 169.254.0.1
  172.16.0.1 172.31.255.255 192.0.0.8 192.0.2.1 192.88.99.1 192.168.1.1 198.18.0.1 198.51.100.1
  203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255`);

Deno.test("only public addresses may be dialled", () => {
  const open = words(`11.0.0.1 100.128.0.1 172.32.0.1 ::ffff:11.0.0.1 64:ff9b::b00:1 2a00::1`);
  assert.deepEqual(open.filter((it) => !mayDial(it, [])), []);
  const closed = words(`
    :: ::1 0:0:0:0:0:0:0:1 ::7f00:1 ::ffff:7f00:1 ::ffff:0:7f00:1 fe80::1 FE80::1 fec0::1 fc00::1
    fd00::1 ff02::1 100::1 2001::1 2001:db8::1 2002:7f00:1:: 2002:b00:1:: 64:ff9b:1::b00:1 4000::1
    fe80::1%eth0 2a00::1%1 127.1 0x7f000001 2130706433 011.0.0.1 11.0.0.1. [2a00::1] localhost`);
  const wrapped = NOT_PUBLIC_IPV4.flatMap((
    it,
  ) => [it, `::ffff:${it}`, `64:ff9b::${it}`, `::${it}`]);
  assert.deepEqual([...closed, ...wrapped, ""].filter((it) => mayDial(it, [])), []);
});

Deno.test("AllowAddresses opens its ranges and no others", () => {
  const allowed = ranges("10.1.0.0/16 fd00::/8");
  const all = words(
    "10.1.2.3 ::ffff:10.1.2.3 fd00::1 10.2.0.1 fc00::1 fd00::1%1 64:ff9b::10.1.2.3",
  );
  assert.deepEqual(all.filter((it) => mayDial(it, allowed)), all.slice(0, 3));
});

Deno.test("an endpoint is an https URL, and no spelling hides its address", () => {
  const taken = words("https://push.example/a?b HTTPS://push.example:8443 https://[2a00::1]/");
  assert.deepEqual(taken.filter((it) => !(parseEndpoint(it, []) instanceof URL)), []);
  const refused = words(`
    http://push.example/ wss://push.example/ file:///a https:push.example https:// push.example
    https://a:b@push.example/ https://push.example:99999/ https://push.example/\xe9 https://127.1/
    https://0x7f000001/ https://2130706433/ https://0177.0.0.1/ https://127.0.0.1./ https://0/
    https://%31%32%37.0.0.1/ https://[::1]/ https://[::ffff:10.0.0.1]/ https://[fe80::1%25eth0]/
    https://10.0.0.1\\@push.example/ https://push.example/${"a".repeat(1024)}`);
  assert.deepEqual(refused.filter((it) => typeof parseEndpoint(it, []) !== "string"), []);
});

Deno.test("a connection's lookup gives only what may be dialled", async () => {
  const ask = (addresses, options) =>
    new Promise((done) => {
      const resolve = () => Promise.resolve(words(addresses).map((address) => ({ address })));
      guardedLookup(resolve, [])("push.example", options, (...answer) => done(answer));
    });
  const mixed = "10.0.0.1 ::ffff:11.0.0.1 ::1 2a00::1";
  assert.deepEqual(await ask(mixed, {}), [null, "11.0.0.1", 4]);
  assert.deepEqual(await ask(mixed, { all: true }), [
    null,
    [{ address: "11.0.0.1", family: 4 }, { address: "2a00::1", family: 6 }],
  ]);
  assert.match((await ask("10.0.0.1 ::1", { all: true }))[0].message, /no public address/);
});
