import { startServer } from "../support/server.ts";

const block = (lines = "Password = one") => `[Operator]\nName = ann\n${lines}\n`;

async function operatorAnn(server, password = "one") {
  const ann = await server.user("ann");
  await ann.does(`OPER ann ${password}`, "MODE ann +cFqw");
  return ann;
}

Deno.test("the modes that only operators may set end with -o", async () => {
  await using server = await startServer(block());
  const ann = await operatorAnn(server);
  await ann.does("MODE ann -o").gets("MODE ann :-o", "MODE ann :-cFq");
  await ann.does("OPER ann one", "MODE ann -o+Fq");
  await ann.does("MODE ann").gets("221 ann +w");
});

Deno.test("a reload ends the powers of those whom their block no longer admits", async () => {
  const changed = [
    "",
    block("Password = two"),
    block("Password = three"),
    block("Password = two") + block("Password = three"),
    block("Password = one\nMask = *!*@192.0.2.1"),
    block(`Password = one\nCertFP = ${"a".repeat(64)}`),
    "[Operator]\nName = bob\nPassword = one",
  ];
  for (const config of changed) {
    await using server = await startServer(block() + block("Password = two"));
    const [root, ann] = [await server.operator("root"), await operatorAnn(server)];
    await server.reload(config);
    await ann.gets("NOTICE ann :*no longer an IRC operator*", "MODE ann :-o", "MODE ann :-cFq");
    await ann.does("KILL root :bye").gets("481 *");
    await root.does("MODE root").until("221 root +o");
  }
});

Deno.test("a reload leaves the powers of those whom their block still admits", async () => {
  const byNick = block("Password = one\nMask = ann!*@*");
  await using server = await startServer(block("Password = two") + byNick);
  const ann = await operatorAnn(server);
  await ann.does("NICK away");
  const byAddress = block("Password = one\nMask = *!*@127.0.0.0/8");
  for (const config of [byNick, byAddress, block(), block("Password = new"), block()]) {
    await server.reload(config);
    await ann.does("MODE away").gets("221 away +ocFqw");
  }
});
