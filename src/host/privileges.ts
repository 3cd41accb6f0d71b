import { checked, cString, openLibc } from "./libc.ts";
import type { SystemUser } from "./system_user.ts";

/** Makes `folder` the root of the file system, for good, or throws. */
export async function changeRoot(folder: string): Promise<void> {
  // Other node: modules load this one, which panics if /proc is out of reach by then.
  await import("node:process");
  const libc = openLibc("ChrootDir");
  checked(libc, `change the root to ${folder}`, () => libc.chroot(cString(folder)));
  Deno.chdir("/");
}

/** Takes on an identity in every thread, for good, or throws. */
export function dropPrivileges({ uid, gid }: SystemUser): void {
  if (uid === undefined && gid === undefined) return;
  const libc = openLibc("ServerUID and ServerGID");
  const changesUser = uid !== undefined && uid !== Deno.uid();
  if (gid !== undefined && gid !== Deno.gid()) {
    checked(libc, `change to group ${gid} (ServerGID)`, () => libc.setgid(gid));
  }
  if (changesUser || Deno.uid() === 0) {
    checked(libc, "drop the supplementary groups (ServerUID)", () => libc.setgroups(0n, null));
  }
  if (changesUser) checked(libc, `change to user ${uid} (ServerUID)`, () => libc.setuid(uid));
}
