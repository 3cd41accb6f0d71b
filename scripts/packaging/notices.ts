import { readdirSync } from "node:fs";
import { join } from "node:path";
import { sourcePaths } from "../compile.ts";
import { run } from "./run.ts";

export const NOTICES_FILE = "THIRD-PARTY-NOTICES.txt";

const SERVER_ENTRIES = ["main.ts", ...sourcePaths().filter((path) => path.endsWith("worker.ts"))];
const CLIENT_ENTRIES = ["src/client/main.tsx", "src/client/service_worker/main.ts"];

/** An npm package, as `deno info --json` describes it. */
export interface NpmPackage {
  readonly name: string;
  readonly version: string;
  readonly dependencies: readonly string[];
  readonly localPath: string;
}

interface ModuleGraph {
  readonly modules: readonly { readonly npmPackage?: string; readonly error?: string }[];
  /** All of the lock file, by id, whether the modules import them or not. */
  readonly npmPackages: Readonly<Record<string, NpmPackage>>;
}

const RULE = "=".repeat(80);

const OPENING = `THIRD-PARTY NOTICES

The denircd executable includes the software below. The notices are copied from its npm packages
when denircd is built. They apply to that software, and say nothing about denircd's own code.`;

const aboutRuntime = (version: string): string =>
  `The executable contains the Deno runtime. Deno in turn contains V8, ICU, SQLite, parts of Node.js
and several hundred Rust crates, under licences of their own. Deno's packages don't carry those
notices, so THEY ARE MISSING HERE. Its source names the components, in Cargo.lock and in the headers
of its files: https://github.com/denoland/deno/tree/v${version}`;

/** The notices of all that the executable includes: the runtime, and the libraries really used. */
export async function gatherNotices(): Promise<string> {
  const { deno: version } = Deno.version;
  const runtime = await moduleGraph("--no-config", `npm:deno@${version}`);
  return [
    OPENING,
    heading("The runtime"),
    aboutRuntime(version),
    noticeOf(runtime.npmPackages[`deno@${version}`]!),
    heading("Libraries of the server"),
    ...(await includedPackages(SERVER_ENTRIES)).map(noticeOf),
    heading("Libraries of the web client"),
    ...(await includedPackages(CLIENT_ENTRIES)).map(noticeOf),
  ].join("\n\n") + "\n";
}

const heading = (title: string): string => [RULE, title, RULE].join("\n");

async function moduleGraph(...args: string[]): Promise<ModuleGraph> {
  const graph: ModuleGraph = JSON.parse(
    await run(Deno.execPath(), "info", "--quiet", "--json", ...args),
  );
  const failed = graph.modules.find(({ error }) => error);
  if (failed) throw new Error(`Can't gather the notices: ${failed.error}`);
  return graph;
}

/** The packages that these modules import, with all that those depend on. */
async function includedPackages(entries: readonly string[]): Promise<NpmPackage[]> {
  const included = new Map<string, NpmPackage>();
  for (const entry of entries) {
    const { modules, npmPackages } = await moduleGraph(entry);
    const imported = modules.flatMap(({ npmPackage }) => npmPackage ?? []);
    // Type declarations are not compiled in.
    const ids = new Set(imported.filter((id) => !id.startsWith("@types/")));
    // The loop also visits what it adds to the set.
    for (const id of ids) {
      const found = npmPackages[id]!;
      included.set(`${found.name} ${found.version}`, found);
      for (const dependency of found.dependencies) ids.add(dependency);
    }
  }
  return [...included.keys()].sort().map((key) => included.get(key)!);
}

/** A package's licence files, or else the part of its README that stands for them. */
export function noticeOf({ name, version, localPath }: NpmPackage): string {
  const read = (file: string) =>
    Deno.readTextFileSync(join(localPath, file)).replaceAll("\r\n", "\n").trim();
  const files = [...Deno.readDirSync(localPath)].filter(({ isFile }) => isFile)
    .map((file) => file.name).sort();
  const { license, author } = JSON.parse(read("package.json"));

  let texts = files.filter((file) => /licen[cs]e|copying|notice/i.test(file)).map(read);
  if (texts.length === 0) {
    texts = files.filter((file) => /^readme/i.test(file)).flatMap((file) =>
      licencePart(read(file))
    );
  }
  if (texts.length === 0) {
    if (!license) throw new Error(`${name} ${version} names no licence, so it can't be included`);
    const by = author ? ` Its author is ${author.name ?? author}.` : "";
    texts = [
      `The package names this licence, and carries no text of it.${by}`,
      ...headerLines(localPath),
    ];
  }
  return [`---- ${name} ${version}${license ? ` (${license})` : ""}`, ...texts].join("\n\n");
}

/** What follows a README's heading "License", if that has a copyright line. */
function licencePart(readme: string): string[] {
  const [, after = ""] = readme.split(/^(?:#+ *licen[cs]e *|licen[cs]e\n[-=]+)$/im);
  const [part = ""] = after.split(/^(?:#+ |\[.+\]: )/m);
  return /copyright/i.test(part) ? [part.trim()] : [];
}

/** The copyright lines that a package's scripts begin with. */
function headerLines(folder: string): Set<string> {
  const scripts = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()
    .filter((path) => path.endsWith(".js"));
  return new Set(
    scripts.flatMap((path) =>
      Deno.readTextFileSync(join(folder, path)).match(/(?<=^\/\/ )Copyright .*/) ?? []
    ),
  );
}
