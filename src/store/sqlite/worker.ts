import { reasonOf } from "../../log/error_text.ts";
import { SqliteFile } from "./sqlite_file.ts";

/** Importing these puts the worker into the compiled executable, with no flag to remember. */
export const WORKER_URL = import.meta.url;
export const WORKER_NAME = "sqlite";

export interface Request {
  readonly method: keyof SqliteFile;
  readonly args: readonly unknown[];
}

/** One for each request, in order, after a first one that says the worker is ready. */
export interface Response {
  readonly result?: unknown;
  readonly error?: string;
}

interface WorkerScope {
  readonly name?: string;
  onmessage(event: MessageEvent<Request>): void;
  postMessage(response: Response): void;
}

const scope = globalThis as unknown as WorkerScope;
if (scope.name === WORKER_NAME) {
  const file = new SqliteFile();
  scope.onmessage = ({ data: { method, args } }) => {
    try {
      scope.postMessage({ result: Reflect.apply(file[method], file, args) });
    } catch (error) {
      file.noteFailure(error as object);
      scope.postMessage({ error: reasonOf(error) });
    }
  };
  scope.postMessage({});
}
