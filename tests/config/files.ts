import { dirname, join } from "node:path";
import { loadConfig } from "../../src/config/load_config.ts";

/** A temporary folder with these files; `$DIR` in a text stands for the folder. */
export async function folderWith(files) {
  const dir = await Deno.makeTempDir({ prefix: "denircd-config-" });
  const write = async (name, content) => {
    await Deno.mkdir(dirname(join(dir, name)), { recursive: true });
    if (typeof content !== "string") return Deno.writeFile(join(dir, name), content);
    await Deno.writeTextFile(join(dir, name), content.replaceAll("$DIR", dir));
  };
  for (const [name, content] of Object.entries(files)) await write(name, content);
  return {
    dir,
    write,
    path: (name) => join(dir, name),
    [Symbol.asyncDispose]: () => Deno.remove(dir, { recursive: true }),
  };
}

/** Loads a configuration, away from the host's own; `notes` are its problems as "LINE: message". */
export async function load(content, otherFiles = {}) {
  await using folder = await folderWith({ "main.conf": content, ...otherFiles });
  const loaded = await loadConfig(folder.path("main.conf"), [folder.path("standard")]);
  const notes = loaded.problems.map(({ line, message }) =>
    `${line}: ${message.replaceAll(folder.dir, "$DIR")}`
  );
  return { ...loaded, notes };
}
