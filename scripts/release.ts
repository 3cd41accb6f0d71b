/**
 * `deno task release` fills dist/release/ with an executable for each platform, the man pages, the
 * third-party notices and SHA256SUMS.
 */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { compile, PROJECT_ROOT, runScript } from "./compile.ts";
import { datedManPages } from "./packaging/man_pages.ts";
import { gatherNotices, NOTICES_FILE } from "./packaging/notices.ts";

const TARGETS = {
  "denircd-linux-x64": "x86_64-unknown-linux-gnu",
  "denircd-linux-arm64": "aarch64-unknown-linux-gnu",
  "denircd-macos-x64": "x86_64-apple-darwin",
  "denircd-macos-arm64": "aarch64-apple-darwin",
  "denircd-windows-x64.exe": "x86_64-pc-windows-msvc",
};

/** Builds every target into an emptied folder. The checksums come last: they mark a whole release. */
export async function release(
  folder: string,
  build = compile,
  notices = gatherNotices,
): Promise<void> {
  await Deno.mkdir(folder, { recursive: true });
  for (const { name } of [...Deno.readDirSync(folder)]) await Deno.remove(join(folder, name));
  for (const [name, target] of Object.entries(TARGETS)) await build(join(folder, name), target);
  const texts = { ...datedManPages(new Date()), [NOTICES_FILE]: await notices() };
  for (const [name, text] of Object.entries(texts)) {
    await Deno.writeTextFile(join(folder, name), text);
  }
  let checksums = "";
  for (const name of [...Object.keys(TARGETS), ...Object.keys(texts)]) {
    const content = await Deno.readFile(join(folder, name));
    checksums += `${createHash("sha256").update(content).digest("hex")}  ${name}\n`;
  }
  await Deno.writeTextFile(join(folder, "SHA256SUMS"), checksums);
}

if (import.meta.main) {
  await runScript(async () => {
    if (Deno.env.has("DENORT_BIN")) {
      throw new Error("Unset DENORT_BIN: a release needs Deno's own runtime for each platform.");
    }
    const folder = join(PROJECT_ROOT, "dist", "release");
    await release(folder);
    console.log(await Deno.readTextFile(join(folder, "SHA256SUMS")));
  });
}
