import assert from "node:assert/strict";
import { addressBlock, inAddressRanges, parseAddressRange } from "../../src/protocol/address.ts";

Deno.test("IPv6 addresses count by their /64", () => {
  assert.equal(addressBlock("2001:db8:1:2:3:4:5:6"), "2001:db8:1:2::/64");
  assert.equal(addressBlock("::ffff:192.0.2.1"), "192.0.2.1");
  assert.equal(addressBlock("192.0.2.1"), "192.0.2.1");
});

Deno.test("a range holds its addresses, and none of the other family", () => {
  const holds = (range, address) => inAddressRanges(address, [parseAddressRange(range)]);
  assert(holds("192.0.2.0/25", "192.0.2.127") && !holds("192.0.2.0/25", "192.0.2.128"));
  assert(holds("192.0.2.1", "::ffff:192.0.2.1") && !holds("192.0.2.1", "192.0.2.2"));
  assert(holds("::ffff:192.0.2.0/120", "192.0.2.9") && !holds("::ffff:192.0.2.0/120", "192.0.3.9"));
  assert(holds("2001:db8::/32", "2001:DB8:f::1") && !holds("2001:db8::/32", "2001:db9::"));
  assert(!holds("0.0.0.0/0", "::1") && !holds("::/0", "192.0.2.1") && !holds("::/0", "a.example"));
});

Deno.test("only addresses and CIDR ranges are ranges", () => {
  for (
    const text of ["", "10", "10.1", "0x7f.0.0.1", "10.0.0.0/33", "::/129", "10.0.0.0/", "a/8"]
  ) {
    assert.equal(parseAddressRange(text), undefined, text);
  }
});
