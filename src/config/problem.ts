import type { Text } from "../protocol/bytes.ts";

/** Where something was written. */
export interface Place {
  readonly file: Text;
  readonly line?: number;
}

/** A configuration with any `error` must not be used. */
export interface Problem extends Place {
  readonly severity: "warning" | "error";
  readonly message: Text;
  /** The file or folder that could not be read, if that is the problem. */
  readonly unreadPath?: Text;
}

export function warningAt(place: Place, message: Text): Problem {
  return { ...place, severity: "warning", message };
}

export function errorAt(place: Place, message: Text): Problem {
  return { ...place, severity: "error", message };
}

/** One line, without the severity. */
export function describeProblem({ file, line, message }: Problem): Text {
  return `${file}${line === undefined ? "" : `, line ${line}`}: ${message}`;
}
