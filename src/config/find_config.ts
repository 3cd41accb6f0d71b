// Where the configuration lies if no `--config` names it.

import type { Text } from "../protocol/bytes.ts";
import { join, resolve } from "./paths.ts";

const STANDARD_FOLDERS = ["/etc/ngircd", "/etc", "/usr/local/etc"] as const;

/** Where `denircd init` writes unless it is told otherwise. Undefined for a user without a home. */
export function personalFolder(): Text | undefined {
  const home = Deno.env.get("HOME") ?? Deno.env.get("USERPROFILE");
  return home ? resolve(home, ".denircd") : undefined;
}

/**
 * The folders to search without `--config`. The personal one counts only where it is in reach,
 * because a service may inherit another user's HOME.
 */
export function usualFolders(): readonly [Text, ...Text[]] {
  try {
    const personal = personalFolder();
    if (personal && Deno.statSync(personal).isDirectory) return [...STANDARD_FOLDERS, personal];
  } catch {
    // There is none.
  }
  return STANDARD_FOLDERS;
}

/** The configuration that is read without `--config`, if there is one. */
export async function findConfig(
  folders: readonly Text[] = usualFolders(),
): Promise<Text | undefined> {
  for (const folder of folders) {
    const path = join(folder, "ngircd.conf");
    // A file that may be there but is out of reach must fail the start, not leave an open server.
    if (await Deno.lstat(path).then(() => true, (error) => !isAbsent(error))) return path;
  }
  return undefined;
}

/** Whether a failed file operation shows that nothing has that path. */
export function isAbsent(error: unknown): boolean {
  return error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory;
}
