import { QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";

/** An SQLite file that the daemon wrote in a format. That of a released format never changes. */
export const fixture = (format) => new URL(`fixtures/format_${format}.db`, import.meta.url);

/** A server with accounts and history, on a copy of a fixture. */
export function startOnFixture(format) {
  return startServer((folder) => {
    Deno.copyFileSync(fixture(format), `${folder}/denircd.db`);
    return withAccounts("[History]\nEnabled = yes\nRetentionDays = 0")(folder);
  }, QUICK_HASH);
}
