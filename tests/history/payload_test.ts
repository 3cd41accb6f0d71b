import assert from "node:assert/strict";
import { reduce } from "../../src/delivery/announcement.ts";
import { decodePayload, encodePayload } from "../../src/features/history/payload.ts";
import { CAP } from "../../src/protocol/capabilities.ts";
import { formatMessage } from "../../src/protocol/format_message.ts";

const decode = (payload) => decodePayload({ msgid: "m1", time: 0, payload });
const TAGS = CAP["message-tags"] | CAP["account-tag"];

/** As databases hold them: never change a row here. */
const VERSION_1 = {
  '[1,"a!b@c","PRIVMSG",["#c","\xff \\"hi\\""]]': ['@msgid=m1 :a!b@c PRIVMSG #c :\xff "hi"'],
  '[1,"a!b@c","TAGMSG",["#c"],{"a":"A","b":1,"n":["message-tags"],"t":[["+x","1 2"]],"w":1}]': [
    "@account=A;msgid=m1;bot;+x=1\\s2 :a!b@c TAGMSG #c",
  ],
  '[1,"a!b@c","NOTICE",["d",""],{"l":[["one",0],["two",1]]}]': [
    "@msgid=m1 :a!b@c NOTICE d :one",
    ":a!b@c NOTICE d :two",
  ],
};

Deno.test("payloads of version 1 are read, and written the same", () => {
  for (const [payload, lines] of Object.entries(VERSION_1)) {
    assert.deepEqual(reduce(decode(payload), TAGS).map(formatMessage), lines);
    assert.equal(encodePayload(decode(payload)), payload);
  }
});

Deno.test("what only a newer release can show is left out", () => {
  assert.equal(decode('[2,"anything"]'), undefined);
  assert.equal(decode('[1,"a","NEW",[],{"n":["draft/future"]}]'), undefined);
  assert.equal(decode('[1,"a","PART",["#c"],{"z":1}]').message.command, "PART");
});
