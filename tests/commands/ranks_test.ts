import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

const HALF_OPERATOR = "imMnNQtVklbeIv";

/** For each rank ("-" is none), the modes that it may set and the ranks that it may kick. */
const RIGHTS = {
  "q": { sets: `${HALF_OPERATOR}Rszhoaq`, kicks: "-vhoaq" },
  "a": { sets: `${HALF_OPERATOR}Rszhoa`, kicks: "-vhoa" },
  "o": { sets: `${HALF_OPERATOR}Rszho`, kicks: "-vho" },
  "h": { sets: HALF_OPERATOR, kicks: "-vh" },
  "v": { sets: "", kicks: "" },
  "-": { sets: "", kicks: "" },
};

const PARAMETERS = { k: "key", l: "9", b: "m", e: "m", I: "m" };

for (const [rank, { sets, kicks }] of Object.entries(RIGHTS)) {
  Deno.test(`rank ${rank} sets and kicks as in ngIRCd`, async () => {
    await using server = await startServer("[Options]\nOperCanUseMode = yes");
    const [root, al, bo] = await server.joined("#c", await server.operator("root"), "al", "bo");
    await root.does(`MODE #c +${rank} al`);
    const succeeds = async (line) => {
      await al.drain();
      return (await al.does(line)).some((reply) => reply.startsWith(":al!"));
    };

    for (const mode of `${RIGHTS.q.sets}OPr`) {
      const change = `${mode} ${"qaohv".includes(mode) ? "bo" : PARAMETERS[mode] ?? ""}`;
      assert.equal(await succeeds(`MODE #c +${change}`), sets.includes(mode), `+${mode}`);
      await root.does(`MODE #c +${change}`);
      const removes = "OP".includes(mode) ? sets.includes("o") : sets.includes(mode);
      assert.equal(await succeeds(`MODE #c -${change}`), removes, `-${mode}`);
      await root.does(`MODE #c -${change}`);
    }

    for (const victim of RIGHTS.q.kicks) {
      await bo.does("PART #c", "JOIN #c");
      await root.does(`MODE #c +${victim} bo`);
      assert.equal(await succeeds("KICK #c bo"), kicks.includes(victim), `kicks ${victim}`);
    }
  });
}

Deno.test("without OperCanUseMode an IRC operator has no rank", async () => {
  await using server = await startServer();
  const [, root] = await server.joined("#c", "al", await server.operator("root"));
  await root.does("MODE #c +o root", "MODE #c +P", "KICK #c al").gets("482 *", "481 *", "482 *");
});

Deno.test("an operator outside a channel hears the change that the server makes for them", async () => {
  await using server = await startServer("[Options]\nOperCanUseMode = yes\nOperServerMode = yes");
  const [al, root] = [...await server.joined("#c", "al"), await server.operator("root")];
  await root.send("MODE #c +bm x");
  for (const client of [al, root]) {
    await client.gets(":irc.test MODE #c +b x!*@*", ":irc.test MODE #c +m");
  }
});
