// Reads the source, to notice an outgoing TLS connection that doesn't pass `verifyPeer`.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const project = join(import.meta.dirname, "..", "..");
const { imports } = JSON.parse(Deno.readTextFileSync(join(project, "deno.json")));
const { npm } = JSON.parse(Deno.readTextFileSync(join(project, "deno.lock")));

function filesIn(folder, pattern) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && pattern.test(entry.name))
    .map(({ parentPath, name }) => join(parentPath, name));
}

/** The daemon's code outside net/tls/, without comments. What runs in a browser is not the daemon's. */
const sources = filesIn(join(project, "src"), /\.ts$/)
  .filter((file) => !/src.(net.tls|client)\b/.test(file))
  .map((file) => [file, Deno.readTextFileSync(file).replace(/^\s*(\/\/|\/?\*).*/gm, "")]);

const RUNTIME_TLS =
  /(?<![\w.#])(?<!async )fetch\(|Deno\.(connectTls|startTls|createHttpClient|connectQuic)|new (WebSocket|WebTransport|EventSource)\(|^import (?!type)[^;]*"node:(tls|http2)"|import\("node:(tls|http2)"\)|rejectUnauthorized/m;
const USES_CHECK = /\b(startClientTls|verifyingOptions|VerifyingAgent)\b/;

/** Packages that can open a TLS connection, but are not asked to. */
const NEVER_DIALLING = {
  "ws": "only its server is used",
  "@prometheus-io/client": "its Pushgateway is not used",
};

const [cache] = fileURLToPath(import.meta.resolve("pg")).split(/[\\/]pg[\\/]/);

/** Whether a package of deno.lock, or one that it depends on, imports the runtime's TLS. */
function canDial(name) {
  const found = new Set([name]);
  for (const wanted of found) {
    for (
      const id of Object.keys(npm).filter((id) => id === wanted || id.startsWith(`${wanted}@`))
    ) {
      npm[id].dependencies?.forEach((dependency) => found.add(dependency));
      const [, name, version] = /^(.[^@]*)@([^_]*)/.exec(id);
      const importsTls = (file) =>
        /(require\(|from |import\()["'](node:)?(tls|https|http2)["']/
          .test(Deno.readTextFileSync(file));
      if (filesIn(join(cache, name, version), /\.[cm]?js$/).some(importsTls)) return true;
    }
  }
  return false;
}

Deno.test("only net/tls/ begins TLS with the runtime's own means", () => {
  assert(sources.length > 100);
  assert.deepEqual(sources.filter(([, text]) => RUNTIME_TLS.test(text)).map(([file]) => file), []);
});

Deno.test("a folder that imports a library which can begin TLS hands it the check", () => {
  const importersOf = (name) =>
    sources.filter(([, text]) =>
      text.includes(`from "${name}"`) || text.includes(`import("${name}")`)
    ).map(([file]) => file);
  const dialling = Object.keys(imports)
    .filter((name) => !NEVER_DIALLING[name] && importersOf(name).length > 0 && canDial(name));
  assert(dialling.includes("pg"));

  const checked = sources.filter(([, text]) => USES_CHECK.test(text)).map(([f]) => dirname(f));
  const unchecked = [...dialling, "node:https"].flatMap(importersOf)
    .filter((file) => !checked.includes(dirname(file)));
  assert.deepEqual(unchecked, []);
});
