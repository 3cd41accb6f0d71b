import { isPostgresUrl } from "../config/sections/storage.ts";
import { reasonOf } from "../log/error_text.ts";
import { fromText, type Text } from "../protocol/bytes.ts";
import { copyStore, type Progress } from "./copy_store.ts";
import { openSource, sourceFormat } from "./source.ts";
import { sql } from "./sql.ts";
import { StoreError } from "./store_error.ts";

/**
 * Writes a consistent snapshot of a store of either kind, which may be in use, to a new SQLite file
 * of the same format. The file gets its name only when it is complete.
 */
export async function backUp(location: Text, file: Text, progress: Progress): Promise<void> {
  if (await Deno.lstat(file).catch(() => undefined)) throw new StoreError(`${file} already exists`);
  const partial = `${file}.${Deno.pid}.partial`;
  const cantWrite = (error: unknown): never => {
    throw new StoreError(`can't write ${file}: ${reasonOf(error)}`, { cause: error });
  };
  try {
    using output = await Deno.open(partial, { write: true, createNew: true, mode: 0o600 })
      .catch(cantWrite);
    if (isPostgresUrl(location)) await copyStore(location, partial, progress);
    else await vacuumInto(location, partial);
    await output.sync();
    await Deno.rename(partial, file).catch(cantWrite);
  } catch (error) {
    throw StoreError.from(error);
  } finally {
    for (const suffix of ["", ".lock"]) await Deno.remove(partial + suffix).catch(() => {});
  }
}

async function vacuumInto(path: Text, file: Text): Promise<void> {
  await using source = await openSource(path);
  const { read } = source.database;
  await sourceFormat(read, source);
  await read(sql`VACUUM INTO CAST(${fromText(file)} AS TEXT)`);
}
