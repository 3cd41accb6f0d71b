import assert from "node:assert/strict";
import { join } from "node:path";
import { release } from "../../scripts/release.ts";
import { tempFolder } from "../interop/support/peer.ts";

const SHA256_OF_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

const names = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

Deno.test("a release lists each file's checksum as sha256sum does", async () => {
  await using folder = await tempFolder({ "denircd-old": "" });
  await release(folder.path, (path) => Deno.writeTextFile(path, "abc"), () => "abc");
  const built = names(folder.path).filter((name) => name !== "SHA256SUMS");
  assert.deepEqual(built.map((name) => name.replace("denircd-", "")), [
    "THIRD-PARTY-NOTICES.txt",
    "linux-arm64",
    "linux-x64",
    "macos-arm64",
    "macos-x64",
    "windows-x64.exe",
    "denircd.8",
    "denircd.conf.5",
  ]);
  const checksums = await Deno.readTextFile(join(folder.path, "SHA256SUMS"));
  const lines = checksums.trimEnd().split("\n");
  assert.deepEqual(lines.map((line) => line.replace(/^[\da-f]{64} {2}/, "")).sort(), built);
  for (const name of built.slice(0, -2)) assert.ok(lines.includes(`${SHA256_OF_ABC}  ${name}`));
});

Deno.test("a release that fails leaves no checksums", async () => {
  await using folder = await tempFolder({ SHA256SUMS: "old" });
  await assert.rejects(release(folder.path, () => Promise.reject(new Error("no runtime"))));
  assert.deepEqual(names(folder.path), []);
});
