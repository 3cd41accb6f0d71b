import { startServer } from "../support/server.ts";

/** The operator of #c, who has set the modes, and someone outside. */
async function withModes(server, modes) {
  const [op] = await server.joined("#c", "op");
  await op.does(`MODE #c ${modes}`);
  return [op, await server.user("out")];
}

const JOIN_REFUSALS = { "b out": 474, "i": 473, "k key": 475, "l 1": 471, "R": 471, "z": 471 };

for (const [mode, numeric] of Object.entries(JOIN_REFUSALS)) {
  Deno.test(`mode ${mode} keeps a user out while it is set, but no IRC operator`, async () => {
    await using server = await startServer();
    const [op, out] = await withModes(server, `+${mode}`);
    await out.does("JOIN #c").gets(`${numeric} out #c :Cannot join channel (+${mode[0]})*`);
    await (await server.operator("root")).does("JOIN #c").gets("JOIN :#c");
    await op.does(`MODE #c -${mode}`);
    await out.does("JOIN #c").gets("JOIN :#c");
  });
}

for (const modes of ["+be out *!~out@*", "+bI out out", "+iI *@127.0.0.1"]) {
  Deno.test(`${modes} lets the matching user in`, async () => {
    await using server = await startServer();
    const [, out] = await withModes(server, modes);
    await out.does("JOIN #c").gets("JOIN :#c");
  });
}

for (const [mode, numeric] of Object.entries({ "n": 404, "m": 404, "b out": 404, "M": 477 })) {
  Deno.test(`mode ${mode} stops a message from outside`, async () => {
    await using server = await startServer();
    const [op, out] = await withModes(server, `+${mode}`);
    await out.does("NOTICE #c :no", "PRIVMSG #c :no").gets(`${numeric} out #c :*`);
    await op.does(`MODE #c -${mode}`).gets("MODE *");
    await out.does("PRIVMSG #c :yes");
    await op.gets("PRIVMSG #c :yes");
  });
}

Deno.test("voice speaks through m and a ban", async () => {
  await using server = await startServer();
  const [op, al] = await server.joined("#c", "op", "al");
  await op.does("MODE #c +mbv al al");
  await al.does("PRIVMSG #c :hi");
  await op.gets("PRIVMSG #c :hi");
});

Deno.test("t guards the topic, N nicks, Q members and V the door", async () => {
  await using server = await startServer();
  const [op, al] = await server.joined("#c", "op", "al");
  await server.user("out");
  await op.does("MODE #c +tNQV", "KICK #c al", "INVITE out #c")
    .gets("MODE #c +tNQV", "482 op #c :*protected", "518 op :*");
  await al.does("TOPIC #c :x", "NICK other").gets("MODE *", "482 al #c :*", "447 al :*");
});

Deno.test("O admits only IRC operators, and P outlasts the members", async () => {
  await using server = await startServer("[Options]\nOperCanUseMode = yes");
  const [root] = await server.joined("#c", await server.operator("root"));
  await root.does("MODE #c +OP", "PART #c");
  await (await server.user("al")).does("JOIN #c").gets("471 al #c :*(+O)*");
  await root.does("MODE #c -P", "MODE #c").gets("MODE #c -P", "403 root #c :*");
});

Deno.test("MODE shows the key and the limit to members alone", async () => {
  await using server = await startServer();
  const [op, out] = await withModes(server, "+kl key 5");
  await op.does("MODE #c").gets("324 op #c +kl key 5", "329 op #c *");
  await out.does("MODE #c", "MODE #c b").gets("324 out #c +kl", "329 *", "442 out #c :*");
});

Deno.test("a bad key, limit, letter or member changes nothing", async () => {
  await using server = await startServer();
  const [op] = await withModes(server, "+t");
  for (const change of ["k :a b", "k :", "k a,b", `k ${"k".repeat(65)}`, "l 0", "l x", "b :"]) {
    await op.does(`MODE #c +${change}`).gets(`696 op #c ${change[0]} *`);
  }
  await op.does("MODE #c +k", "MODE #c +X", "MODE #c +o no", "MODE #c +o out", "MODE #no")
    .gets("461 op MODE :*", "472 op X :*", "401 op no :*", "441 op out #c :*", "403 op #no :*");
  await op.does("MODE #c +t", "MODE #c").gets("324 op #c +t");
});

Deno.test("the three lists complete their masks, and share one limit", async () => {
  await using server = await startServer();
  const [op] = await withModes(server, "+beI a b!u c!u@h");
  await op.does("MODE #c beI").gets(
    ...["367 op #c a!*@* op *", "368 *", "348 op #c b!u@* op *", "349 *"],
    ...["346 op #c c!u@h op *", "347 *"],
  );
  await op.does(...Array.from({ length: 47 }, (_, index) => `MODE #c +b n${index}`));
  await op.does("MODE #c +e more", "MODE #c -b+e a more")
    .gets("478 op #c more!*@* :*", "MODE #c -b a!*@*", "MODE #c +e more!*@*");
});
