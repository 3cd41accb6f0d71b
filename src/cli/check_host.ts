import { accessSync, constants } from "node:fs";
import type { LoadedConfig } from "../config/load_config.ts";
import { dirname, join, resolve } from "../config/paths.ts";
import { type Problem, warningAt } from "../config/problem.ts";
import type { Section } from "../config/section.ts";
import { SECTIONS } from "../config/sections.ts";
import { resolveSystemUser, type SystemUser } from "../host/system_user.ts";
import { reasonOf } from "../log/error_text.ts";
import type { Text } from "../protocol/bytes.ts";
import { serverUser } from "./confine.ts";
import type { Invocation } from "./invocation.ts";

const [READ, WRITE, SEARCH] = [constants.R_OK, constants.W_OK, constants.X_OK];

/** The warnings of `--configtest` about what would keep the daemon from starting on this host. */
export function checkHost(loaded: LoadedConfig, name: Invocation["name"]): Problem[] {
  const { global: { serverGID }, options: { chrootDir }, storage: { database } } = loaded.config;
  const user = serverUser(loaded.config, name);
  const problems: Problem[] = [];
  const passes = (section: Section, property: string, check: () => unknown): boolean => {
    try {
      check();
      return true;
    } catch (error) {
      const message = `${reasonOf(error)}, so the daemon won't start on this host`;
      problems.push(warningAt(loaded.placeOf(section, property), message));
      return false;
    }
  };
  const passed = [
    passes(SECTIONS.global, "serverUID", () => resolveSystemUser(user)),
    passes(SECTIONS.global, "serverGID", () => resolveSystemUser(undefined, serverGID)),
    passes(SECTIONS.options, "chrootDir", () => checkChrootDir(chrootDir)),
  ];
  if (passed.every(Boolean) && database && !database.includes("://")) {
    const check = () => checkDatabase(database, chrootDir, resolveSystemUser(user, serverGID));
    passes(SECTIONS.storage, "database", check);
  }
  return problems;
}

function checkChrootDir(folder: Text): void {
  if (folder && !statOf(folder)?.isDirectory) throw new Error(`ChrootDir: no folder "${folder}"`);
}

/** SQLite writes the file and others beside it, and the daemon makes the folders that are missing. */
function checkDatabase(database: Text, chrootDir: Text, user: SystemUser): void {
  const root = chrootDir ? resolve(chrootDir) : undefined;
  const file = root ? join(root, resolve("/", database)) : resolve(database);
  const refuse = (what: Text): never => {
    throw new Error(`Database: user ${user.uid ?? Deno.uid()} can't ${what}`);
  };
  const folders: Text[] = [];
  for (let path = file; path !== root && path !== dirname(path);) {
    folders.push(path = dirname(path));
  }
  const existing = folders.filter(statOf);
  for (const folder of existing.toReversed()) {
    if (!statOf(folder)?.isDirectory) refuse(`make a folder where the file "${folder}" is`);
    if (!mayAccess(user, folder, SEARCH)) refuse(`enter "${folder}"`);
  }
  const [nearest] = existing;
  if (nearest && !mayAccess(user, nearest, WRITE)) {
    refuse(nearest === folders[0] ? `write in "${nearest}"` : `make the folder "${folders[0]}"`);
  }
  const found = statOf(file);
  if (found?.isDirectory) refuse(`use the folder "${file}" as a file`);
  if (found && !mayAccess(user, file, READ | WRITE)) refuse(`read and write "${file}"`);
}

function statOf(path: Text): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** Asks the system about this process's own user. For another, only the permission bits can tell. */
function mayAccess({ uid, gid }: SystemUser, path: Text, wanted: number): boolean {
  if (uid === undefined || uid === Deno.uid()) {
    try {
      accessSync(path, wanted);
      return true;
    } catch {
      return false;
    }
  }
  const info = Deno.statSync(path);
  const shift = info.uid === uid ? 6 : info.gid === gid ? 3 : 0;
  return uid === 0 || ((info.mode! >> shift) & wanted) === wanted;
}
