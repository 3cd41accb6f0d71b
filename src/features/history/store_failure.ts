import { StoreError } from "../../store/store_error.ts";

export const STORE_IS_DOWN = "The database is unavailable, try again later";

/** For `catch`: handles a failure of the store, and passes on any other error. */
export function whenStoreFails<T>(handle: () => T): (error: unknown) => T {
  return (error) => {
    if (!(error instanceof StoreError)) throw error;
    return handle();
  };
}
