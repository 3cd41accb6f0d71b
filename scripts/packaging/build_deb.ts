import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { PROJECT_ROOT } from "../compile.ts";
import { datedManPages } from "./man_pages.ts";
import { NOTICES_FILE } from "./notices.ts";
import { run } from "./run.ts";
import { packagedConfig, packagedUnit } from "./service_files.ts";

export interface Contents {
  /** The path of the compiled denircd. */
  readonly executable: string;
  readonly notices: string;
  /** With Debian's revision, as in `0.1.0-1`. */
  readonly version: string;
  readonly arch: string;
}

/** Contents by path, without the leading slash. */
type Files = Record<string, string | Uint8Array>;

const EXECUTABLE = "usr/bin/denircd";
const CONFIG = "etc/denircd/denircd.conf";
const DOC = "usr/share/doc/denircd";
const SCRIPTS = ["postinst", "prerm", "postrm"];

const read = (path: string) => Deno.readTextFileSync(join(PROJECT_ROOT, path));
const debian = (name: string) => read(`packaging/debian/${name}`);
const gzip = (text: string) => gzipSync(text, { level: 9 });
const bytesOf = (content: Files[string]) =>
  typeof content === "string" ? new TextEncoder().encode(content) : content;

/** Writes a Debian package. It needs `dpkg-deb`, and no root. */
export async function buildDeb(output: string, contents: Contents): Promise<void> {
  const files = installedFiles(contents);
  const programs = [EXECUTABLE, ...SCRIPTS.map((name) => `DEBIAN/${name}`)];
  const root = await Deno.makeTempDir({ prefix: "denircd-deb-" });
  // The modes become those of the installed files, whatever the builder's own mask is.
  const mask = Deno.umask(0o022);
  try {
    await Deno.chmod(root, 0o755);
    for (const [path, content] of Object.entries({ ...files, ...controlFiles(files, contents) })) {
      await Deno.mkdir(join(root, dirname(path)), { recursive: true });
      const mode = programs.includes(path) ? 0o755 : 0o644;
      await Deno.writeFile(join(root, path), bytesOf(content), { mode });
    }
    await run("dpkg-deb", "--root-owner-group", "--build", root, resolve(output));
  } finally {
    Deno.umask(mask);
    await Deno.remove(root, { recursive: true });
  }
}

function installedFiles({ executable, notices, version }: Contents): Files {
  const date = buildDate();
  const files: Files = {
    [EXECUTABLE]: Deno.readFileSync(executable),
    [CONFIG]: packagedConfig(read("conf/ngircd.conf")),
    "usr/lib/systemd/system/denircd.service": packagedUnit(read("conf/denircd.service")),
    "usr/lib/systemd/system-preset/50-denircd.preset": debian("denircd.preset"),
    "usr/share/denircd/replace-ngircd.conf": debian("replace-ngircd.conf"),
    "usr/share/lintian/overrides/denircd": debian("lintian-overrides"),
    [`${DOC}/copyright`]: debian("copyright"),
    [`${DOC}/${NOTICES_FILE}`]: notices,
    [`${DOC}/changelog.Debian.gz`]: gzip(changelog(version, date)),
    [`${DOC}/README.md`]: read("README.md"),
  };
  for (const [name, page] of Object.entries(datedManPages(date))) {
    files[`usr/share/man/man${name.at(-1)}/${name}.gz`] = gzip(page);
  }
  // The manual keeps the layout of the source, so that its links work.
  for (const folder of ["conf", "docs"]) {
    for (const entry of readdirSync(join(PROJECT_ROOT, folder), { withFileTypes: true })) {
      const path = `${folder}/${entry.name}`;
      if (entry.isFile()) files[`${DOC}/${path}`] = Deno.readFileSync(join(PROJECT_ROOT, path));
    }
  }
  return files;
}

function controlFiles(files: Files, { version, arch }: Contents): Files {
  const entries = Object.entries(files).map(([path, content]) => [path, bytesOf(content)] as const);
  const kibibytes = entries.reduce((sum, [, { length }]) => sum + Math.ceil(length / 1024), 0);
  const fields = [
    "Package: denircd",
    `Version: ${version}`,
    `Architecture: ${arch}`,
    `Maintainer: ${maintainer()}`,
    `Installed-Size: ${kibibytes}`,
    `Depends: libc6 (>= ${neededGlibc(bytesOf(files[EXECUTABLE]!))}), libgcc-s1, passwd`,
  ];
  const checksums = entries.filter(([path]) => path !== CONFIG)
    .map(([path, content]) => `${createHash("md5").update(content).digest("hex")}  ${path}\n`);
  return {
    "DEBIAN/control": [...fields, debian("control")].join("\n"),
    "DEBIAN/conffiles": `/${CONFIG}\n`,
    "DEBIAN/md5sums": checksums.join(""),
    ...Object.fromEntries(SCRIPTS.map((name) => [`DEBIAN/${name}`, debian(name)])),
  };
}

/** The newest version of glibc that the executable's symbols name. */
function neededGlibc(executable: Uint8Array): string {
  const text = new TextDecoder("latin1").decode(executable);
  const minors = [...text.matchAll(/\0GLIBC_2\.(\d+)(?=\0)/g)].map(([, minor]) => Number(minor));
  if (minors.length === 0) throw new Error("The executable is not one for Linux with glibc");
  return `2.${Math.max(...minors)}`;
}

function changelog(version: string, date: Date): string {
  const signature = ` -- ${maintainer()}  ${date.toUTCString().replace("GMT", "+0000")}`;
  return `denircd (${version}) unstable; urgency=medium\n\n  * Built from source.\n\n${signature}\n`;
}

/** Whoever builds the package, by the variables that Debian's own tools read. */
function maintainer(): string {
  const name = Deno.env.get("DEBFULLNAME") || "Local build";
  return `${name} <${Deno.env.get("DEBEMAIL") || "root@localhost"}>`;
}

function buildDate(): Date {
  const seconds = Number(Deno.env.get("SOURCE_DATE_EPOCH"));
  return seconds ? new Date(seconds * 1000) : new Date();
}
