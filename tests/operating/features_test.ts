import assert from "node:assert/strict";
import { FEATURES } from "../../src/daemon/features.ts";
import { withHistory } from "../history/support.ts";
import { startServer } from "../support/server.ts";
import { metricsSection } from "./support.ts";

const SOURCE = new URL("../../src/", import.meta.url);

/** The files that a module imports at once: not for their types, and not later with `import()`. */
function loadedWith(entry) {
  const found = new Set([entry.href]);
  for (const file of found) {
    const imports = Deno.readTextFileSync(new URL(file)).matchAll(
      /^import (?!type)[^"]*"(\.[^"]+)"/gm,
    );
    for (const [, specifier] of imports) found.add(new URL(specifier, file).href);
  }
  return [...found].map((file) => file.slice(SOURCE.href.length));
}

Deno.test("a plain start imports nothing of a feature but its description", () => {
  const files = loadedWith(new URL("cli/run_command_line.ts", SOURCE));
  const ofFeatures = files.filter((file) => file.startsWith("features/"));
  assert.equal(ofFeatures.filter((file) => file.endsWith("/mod.ts")).length, FEATURES.length);
  // A service's table of commands is part of the description, as HELP and the manual need it.
  for (const file of ofFeatures) assert.match(file, /^features\/\w+\/(mod|\w+\/table)\.ts$/);
});

Deno.test("a feature's code is loaded once, by the first configuration that turns it on", async () => {
  const loaded = [];
  using restore = new DisposableStack();
  for (const feature of FEATURES) {
    const { load } = feature;
    feature.load = () => (loaded.push(feature.name), load());
    restore.defer(() => feature.load = load);
  }
  await using plain = await startServer();
  await plain.reload();
  const [op] = await plain.joined("#c", await plain.operator("op"));
  await op.does("MODE #c +mb troll", "MODE op +i", "PRIVMSG #c :hi");
  assert.deepEqual(loaded, []);
  // These need no key, and are loaded by their first use.
  await op.does(
    "MODE #c +W 5",
    "MODE #c +jb 1:5 t:1h:x",
    "MODE op +g",
    "ACCEPT *",
    "LOCKDOWN 1 1h",
  );
  assert.deepEqual(loaded.splice(0), ["Channel pace", "Timed entries", "Caller-ID", "Moderation"]);

  await using server = await startServer(withHistory("Enabled = no"));
  assert.deepEqual(loaded, ["Stored state", "Moderation"]);
  const ann = await server.user("ann");
  await ann.does("MARKREAD #c").gets("421 ann MARKREAD *");
  await server.reload(withHistory(metricsSection().text));
  await server.reload(withHistory());
  assert.deepEqual(loaded, ["Stored state", "Moderation", "History", "Metrics"]);
  await ann.does("MARKREAD #c").until("MARKREAD #c *");
});
