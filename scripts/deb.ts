/** `deno task deb [--arch amd64|arm64] [--revision N]` builds a Debian package in dist/. */
import { join } from "node:path";
import { parseArgs } from "node:util";
import { VERSION } from "../src/protocol/version.ts";
import { compile, PROJECT_ROOT, runScript } from "./compile.ts";
import { buildDeb } from "./packaging/build_deb.ts";
import { gatherNotices } from "./packaging/notices.ts";

/** Deno's targets, by Debian's names for them. */
const TARGETS = new Map([
  ["amd64", "x86_64-unknown-linux-gnu"],
  ["arm64", "aarch64-unknown-linux-gnu"],
]);

await runScript(async () => {
  const { values: { arch, revision, output } } = parseArgs({
    args: Deno.args,
    options: {
      arch: { type: "string", default: Deno.build.arch === "aarch64" ? "arm64" : "amd64" },
      revision: { type: "string", default: "1" },
      output: { type: "string" },
    },
  });
  const target = TARGETS.get(arch);
  if (!target) throw new Error(`--arch is ${[...TARGETS.keys()].join(" or ")}`);
  if (!/^[\da-z+.~]+$/i.test(revision)) throw new Error("--revision takes letters, digits and +.~");
  if (Deno.env.has("DENORT_BIN")) {
    if (target !== Deno.build.target) throw new Error(`Unset DENORT_BIN to build for ${arch}.`);
    console.warn("The runtime comes from DENORT_BIN, and the notices may not describe it.");
  }

  const version = `${VERSION}-${revision}`;
  const path = output ?? join("dist", `denircd_${version}_${arch}.deb`);
  const executable = join(PROJECT_ROOT, "dist", "deb", arch, "denircd");
  await compile(executable, target);
  await buildDeb(path, { executable, notices: await gatherNotices(), version, arch });
  console.log(`Built ${path}`);
});
