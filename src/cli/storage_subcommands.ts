// `denircd backup` and `denircd storage copy`.

import { describeDatabase } from "../config/sections/storage.ts";
import { failWith } from "../log/error_text.ts";
import type { Text } from "../protocol/bytes.ts";
import { backUp } from "../store/back_up.ts";
import { copyStore, type Progress } from "../store/copy_store.ts";
import type { Call } from "./invocation.ts";
import { configuredLocation } from "./open_store.ts";

export async function backup(call: Call, file: Text): Promise<void> {
  const location = await configuredLocation(call);
  await backUp(location, file, showProgress()).catch(
    failWith(`can't back up ${describeDatabase(location)}`),
  );
  console.log(`Wrote ${file}`);
}

export async function copy(from: Text, to: Text): Promise<void> {
  const what = `${describeDatabase(from)} to ${describeDatabase(to)}`;
  await copyStore(from, to, showProgress()).catch(failWith(`can't copy ${what}`));
  console.log(`Copied ${what}; the counts agree`);
}

/** A line for each table that is done, and one a second in between. */
function showProgress(): Progress {
  let shown = Date.now();
  return (table, copied, total) => {
    if (copied < total && Date.now() - shown < 1000) return;
    shown = Date.now();
    console.error(`${table}: ${copied} of ${total}`);
  };
}
