import { StoreError } from "./store_error.ts";

const PATIENCE_MS = 1000;

/** For what chat must not wait on: the store's answer, or `otherwise` if it fails or hangs. */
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
