import assert from "node:assert/strict";
import { READER, reader, say, startWithHistory, texts } from "../history/support.ts";

const BARRIERS = ["+i", "+k key", "+b oper", "+l 1", "+z", "+R"];

Deno.test("an operator who joins past a channel's modes reads from their JOIN on", async () => {
  await using server = await startWithHistory("[Options]\nOperCanUseMode = yes");
  const ann = await reader(server, "ann");
  const oper = await server.operator("oper", { capabilities: READER });
  for (const [index, modes] of BARRIERS.entries()) {
    const name = `#c${index}`;
    await ann.does(`JOIN ${name}`, `MODE ${name} ${modes}`);
    const { msgid } = await say(ann, name, "before");
    await oper.does(`JOIN ${name}`);
    await say(ann, name, "after");
    assert.deepEqual(await texts(oper, `LATEST ${name} * 9`), ["after"], modes);
    assert.deepEqual(await texts(oper, `AFTER ${name} timestamp=2000-01-01T00:00:00Z 9`), [
      "after",
    ]);
    await oper.does(`REDACT ${name} ${msgid}`).gets("FAIL REDACT UNKNOWN_MSGID *");
  }
});

Deno.test("an operator whom the channel admits reads all of it", async () => {
  await using server = await startWithHistory("[Channel]\nName = #opers\nModes = +O");
  const ann = await server.operator("ann", { capabilities: READER });
  const oper = await server.operator("oper", { capabilities: READER });
  await ann.does("JOIN #c,#opers", "MODE #c +ik key", "PRIVMSG #c,#opers :before");
  await oper.does("JOIN #c", "PART #c");
  await ann.does("INVITE oper #c");
  await oper.does("JOIN #c,#opers key");
  assert.deepEqual(await texts(oper, "LATEST #c * 9"), ["before"]);
  assert.deepEqual(await texts(oper, "LATEST #opers * 9"), ["before"]);
});
