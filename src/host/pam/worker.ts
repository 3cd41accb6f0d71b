import { type Attempt, loadLibpam, type PamResult } from "./libpam.ts";

/** An attempt, with the number under which its answer comes back. */
export interface Request {
  readonly id: number;
  readonly attempt: Attempt;
}

/** The answer to a request. The first has the id 0, and says whether libpam could be loaded. */
export interface Response {
  readonly id: number;
  readonly result?: PamResult;
  readonly error?: string;
}

const scope = globalThis as unknown as {
  onmessage(event: MessageEvent<Request>): void;
  postMessage(response: Response): void;
};

try {
  const run = loadLibpam();
  scope.onmessage = ({ data: { id, attempt } }) => {
    run(attempt).then(
      (result) => scope.postMessage({ id, result }),
      (error) => scope.postMessage({ id, error: (error as Error).message }),
    );
  };
  scope.postMessage({ id: 0 });
} catch (error) {
  scope.postMessage({ id: 0, error: (error as Error).message });
}
