import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { SourceMap } from "node:module";
import { join, relative, resolve } from "node:path";
import { bundleServer } from "../../scripts/bundle_server.ts";
import { PROJECT_ROOT } from "../../scripts/compile.ts";

Deno.test("the server's bundle", async (t) => {
  const folder = await Deno.realPath(await Deno.makeTempDir());
  using cleanUp = new DisposableStack();
  cleanUp.defer(() => Deno.removeSync(folder, { recursive: true }));
  await bundleServer(folder);
  const read = (name) => Deno.readTextFileSync(join(folder, name));
  const inProject = (path) => relative(PROJECT_ROOT, resolve(folder, path));
  const importsOf = (name) =>
    [...read(name).matchAll(/\bimport(?:[ {*][^"`]*from)?"([^"]+)"/g)].map(([, from]) => from);
  const scripts = readdirSync(folder).filter((name) => name.endsWith(".js"));

  await t.step("starts with one module of ours, and only the libraries that load quickly", () => {
    assert.deepEqual(importsOf("main.js"), ["./start.js"]);
    assert.deepEqual(importsOf("start.js").sort(), [
      "@std/cli/parse-args",
      "@std/encoding/hex",
      "@std/path/posix/dirname.js",
      "@std/path/posix/join.js",
      "@std/path/posix/resolve.js",
      "immutable/dist/immutable.es.js",
      "ipaddr.js",
      "node:buffer",
      "node:timers",
    ]);
    assert.match(read("start.js"), /import defer[^"]*"ipaddr\.js"/);
    assert.doesNotMatch(read("start.js"), /\P{ASCII}/u);
  });

  await t.step("leaves features, links, TLS and the store for later", () => {
    const sources = JSON.parse(read("start.js.map")).sources.map(inProject);
    assert.ok(sources.includes("src/daemon/daemon.ts"));
    const later =
      /^src\/(features\/.*_feature|link\/links|net\/(tls|websocket)\/.*|store\/store)\.ts$/;
    assert.deepEqual(sources.filter((path) => later.test(path)), []);
  });

  await t.step("maps a place in the bundle to its file and line", () => {
    const lines = read("start.js").split("\n");
    const row = lines.findIndex((line) => line.includes("Reload failed, nothing"));
    const { originalSource, originalLine } = new SourceMap(JSON.parse(read("start.js.map")))
      .findEntry(row, lines[row].indexOf("Reload failed, nothing"));
    const source = Deno.readTextFileSync(resolve(folder, originalSource)).split("\n");
    assert.match(source[originalLine], /Reload failed, nothing/);
  });

  await t.step("has no file wait for the main module, which never ends", () => {
    for (const name of scripts) assert.ok(!importsOf(name).includes("./main.js"), name);
  });

  await t.step("finds the workers at their places in the source", () => {
    const places = scripts.flatMap((name) =>
      [...read(name).matchAll(/new URL\(.([^"`]+).,import\.meta\.url\)/g)]
        .map(([, path]) => inProject(path))
    );
    assert.ok(places.includes("src/store/sqlite/worker.ts"));
    assert.ok(places.includes("src/host/pam/threads.ts"));
  });
});
