import type { Change } from "../change.ts";
import type { Network } from "../network.ts";

export interface Outcome {
  readonly network: Network;
  readonly changes: readonly Change[];
}

export function changed(network: Network, change: Change): Outcome {
  return { network, changes: [change] };
}
