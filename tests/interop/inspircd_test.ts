import assert from "node:assert/strict";
import { serverCount } from "../link/network.ts";
import { PASSWORD, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { Peer, requirePeer, tempFolder } from "./support/peer.ts";

Deno.test("a real InspIRCd is told that its protocol is for services only", async () => {
  await using server = await startServer(serverBlock("insp.test", "ServiceMask = *Serv"));
  await using folder = await tempFolder({
    "inspircd.conf": `<server name="insp.test" description="Real" network="Test">
      <dns server="127.0.0.1">
      <module name="spanningtree">
      <link name="irc.test" ipaddr="127.0.0.1" port="${server.port}"
        sendpass="${PASSWORD}" recvpass="${PASSWORD}">
      <autoconnect period="1" server="irc.test">`,
  });
  const flags = ["--nofork", "--nopid", "--debug", "--runasroot"];
  await using inspircd = new Peer(requirePeer("inspircd"), [
    ...flags,
    `--config=${folder.path}/inspircd.conf`,
  ]);
  await inspircd.logged(/failed with error: .*for services only/);
  assert.equal(serverCount(server), 1);
});
