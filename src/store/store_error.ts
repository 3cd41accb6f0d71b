import { reasonOf } from "../log/error_text.ts";

/** The store could not do what was asked. The message is for operators, and holds no secret. */
export class StoreError extends Error {
  override readonly name = "StoreError";

  static from(cause: unknown): StoreError {
    if (cause instanceof StoreError) return cause;
    // A host with several addresses fails with one error for each, and no message of its own.
    const first = cause instanceof AggregateError ? cause.errors[0] : cause;
    return new StoreError(reasonOf(first));
  }
}
