import { startServer } from "../support/server.ts";

/** A configuration with a database in the server's folder, and accounts on. */
export const withAccounts = (extra = "") => (folder) =>
  `[Storage]\nDatabase = ${folder}/denircd.db\n[Accounts]\nEnabled = yes\n${extra}`;

export const QUICK_HASH = { hashIterations: 4096 };

export function startWithAccounts(extra, options = {}) {
  return startServer(withAccounts(extra), { ...QUICK_HASH, ...options });
}

export async function restart(server, extra) {
  await server.stop();
  await server.start(withAccounts(extra), QUICK_HASH);
}
