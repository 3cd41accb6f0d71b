import type { Config } from "../config/config.ts";
import { describeDatabase } from "../config/sections/storage.ts";
import { failWith, reasonOf } from "../log/error_text.ts";

/** The store could not do what was asked. The message is for operators, and holds no secret. */
export class StoreError extends Error {
  override readonly name = "StoreError";

  static from(cause: unknown): StoreError {
    if (cause instanceof StoreError) return cause;
    // A host with several addresses fails with one error for each, and no message of its own.
    const first = cause instanceof AggregateError ? cause.errors[0] : cause;
    return new StoreError(reasonOf(first), { cause });
  }
}

/** For `catch`: handles a failure of the store, and passes on any other error. */
export function whenStoreFails<T>(handle: () => T): (error: unknown) => T {
  return (error) => {
    if (!(error instanceof StoreError)) throw error;
    return handle();
  };
}

const PATIENCE_MS = 1000;

/**
 * The store's answer, or `otherwise` if the store fails or takes over a second. For reads that must
 * not hold up chat.
 */
export async function ifQuick<T>(answer: Promise<T>, otherwise: () => T): Promise<T> {
  const late = Promise.withResolvers<T>();
  const timer = setTimeout(() => late.resolve(otherwise()), PATIENCE_MS);
  try {
    return await Promise.race([answer, late.promise]);
  } catch (error) {
    if (error instanceof StoreError) return otherwise();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** For `catch`: says which database could not be loaded, opened or read at the start. */
export function cantUseDatabase({ storage }: Config): (cause: Error) => never {
  return failWith(`Can't use the database ${describeDatabase(storage.database)}`);
}
