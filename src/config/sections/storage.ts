import type { Text } from "../../protocol/bytes.ts";
import { MASKED, text } from "../option.ts";
import { readPostgresUrl } from "../postgres_url.ts";
import { section } from "../section.ts";

export function isPostgresUrl(location: Text): boolean {
  return /^postgres(ql)?:\/\//i.test(location);
}

/**
 * Whether a location is a URL, but not PostgreSQL's. It must be refused: as a path, it would make a
 * file with the password in its name.
 */
export function isForeignUrl(location: Text): boolean {
  return location.includes("://") && !isPostgresUrl(location);
}

/** A database's path or URL without its passwords, even where they are not escaped as they should be. */
export function describeDatabase(location: Text): Text {
  if (!location.includes("://")) return location;
  return location
    .replace(/([?&](?:ssl)?password=).*/is, `$1${MASKED}`)
    .replace(/^([^:]*:\/\/[^:]*:).*@/s, `$1${MASKED}@`);
}

export const storage = section({
  name: "Storage",
  doc: "Where accounts, history, bans and `+P` channels are kept. See [Storing " +
    "data](storage.md).",
  options: {
    database: text(
      "Database",
      "A SQLite file, which is created if need be and lies inside `ChrootDir`, or a " +
        "`postgres://` URL. Without it nothing is written to disk. A change needs a restart.",
      { kind: "path or URL", show: (location) => [describeDatabase(location)] },
    ),
  },
  finish({ database }, { fail }) {
    if (isForeignUrl(database)) {
      fail("database", '"Database" takes a path, or a URL that starts with "postgres://"');
    }
    try {
      if (isPostgresUrl(database)) readPostgresUrl(database);
    } catch (error) {
      fail("database", `In "Database", ${(error as Error).message}`);
    }
  },
});
