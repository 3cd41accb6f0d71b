import { cString, openLibc } from "./libc.ts";

/** The customary id of both `nobody` and its group, for systems that don't list them. */
const NOBODY = 65534;
/** Offsets in `struct passwd` and `struct group`, where two pointers come before the ids. */
const OWN_ID = 16;
const PRIMARY_GROUP = 20;

/** Whom to run as. What is missing stays as it is. */
export interface SystemUser {
  readonly uid?: number;
  readonly gid?: number;
}

/** Looks up a user and a group, each a name or a number. The group defaults to the user's own. */
export function resolveSystemUser(user?: string, group?: string): SystemUser {
  const account = user ? findUser(user) : undefined;
  if (group) return { uid: account?.uid, gid: findGroup(group) };
  // A process that runs as that user already keeps the group that the service manager chose.
  return account?.uid === Deno.uid() ? {} : { ...account };
}

function findUser(user: string): Required<SystemUser> {
  const libc = openLibc("ServerUID");
  const id = parseId(user);
  const entry = id === undefined ? libc.getpwnam(cString(user)) : libc.getpwuid(id);
  if (entry) return { uid: idAt(entry, OWN_ID), gid: idAt(entry, PRIMARY_GROUP) };
  if (id === undefined && user !== "nobody") throw new Error(`ServerUID: no user "${user}"`);
  return { uid: id ?? NOBODY, gid: NOBODY };
}

function findGroup(group: string): number {
  const id = parseId(group);
  if (id !== undefined) return id;
  const entry = openLibc("ServerGID").getgrnam(cString(group));
  if (!entry) throw new Error(`ServerGID: no group "${group}"`);
  return idAt(entry, OWN_ID);
}

/**
 * Reads a numeric id. One past 32 bits is refused, because it would wrap around, perhaps to root.
 */
function parseId(text: string): number | undefined {
  return /^\d+$/.test(text) && Number(text) < 0xffff_ffff ? Number(text) : undefined;
}

function idAt(entry: Deno.PointerObject, offset: number): number {
  return new Deno.UnsafePointerView(entry).getUint32(offset);
}
