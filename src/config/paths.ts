// Functions on paths. `node:path` would load `node:assert` and `node:process`, which take a fifth
// of the time of a start, and so would the platform check of `@std/path`. So its POSIX functions
// are imported directly. Their types are given here because the npm package has none.

import { dirname as posixDirname } from "@std/path/posix/dirname.js";
import { join as posixJoin } from "@std/path/posix/join.js";
import { resolve as posixResolve } from "@std/path/posix/resolve.js";
import type { Text } from "../protocol/bytes.ts";

interface Paths {
  dirname(path: Text): Text;
  join(first: Text, ...rest: Text[]): Text;
  resolve(...parts: Text[]): Text;
}

export const { dirname, join, resolve }: Paths = Deno.build.os === "windows"
  ? await import("node:path")
  : { dirname: posixDirname, join: posixJoin, resolve: resolveFromHere };

/** The library would ask node:process for the working folder. */
function resolveFromHere(...parts: Text[]): Text {
  return posixResolve(parts.some((part) => part.startsWith("/")) ? "/" : Deno.cwd(), ...parts);
}
