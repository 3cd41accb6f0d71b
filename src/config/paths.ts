// Not node:path, which brings node:assert and node:process along: a fifth of the time of a start.
// The same goes for the way in which `@std/path` itself picks the platform. Its republication has
// no types, so they are given here.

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
