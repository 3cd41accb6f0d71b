import type { Text } from "../protocol/bytes.ts";

/** The system's words for a failed operation, without the runtime's decoration. */
export function reasonOf(error: unknown): Text {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\).*/s, "");
}

/** An exception that no code expected, with where it arose. */
export function describeFault(error: unknown): Text {
  return `Internal error: ${error instanceof Error ? error.stack : error}`;
}

/** For `catch`: throws an error that says what failed and why, and keeps the first as its cause. */
export function failWith(what: Text): (cause: Error) => never {
  return (cause) => {
    throw new Error(`${what}: ${cause.message}`, { cause });
  };
}
