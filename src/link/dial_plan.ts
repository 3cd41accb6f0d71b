import type { Config, ServerConfig } from "../config/config.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";

/** Up to this much is added to each wait, so that two servers don't keep dialling in step. */
const JITTER_MS = 1000;

/** Decides which servers to dial, and when. */
export class DialPlan {
  readonly #nextTry = new Map<Folded, number>();
  /** What CONNECT and DISCONNECT have made of `Passive`. */
  readonly #wanted = new Map<Folded, boolean>();

  /** The servers to dial now. `isBusy` says which are linked, or about to be. */
  due(
    { servers }: Config,
    passive: boolean,
    isBusy: (block: ServerConfig) => boolean,
    now: number,
  ): ServerConfig[] {
    const takenGroups = new Set(servers.filter(isBusy).map(({ group }) => group));
    const nextTry = ({ name }: ServerConfig): number => this.#nextTry.get(foldCase(name)) ?? 0;
    // Those that have waited longest come first, so that the members of a group take turns.
    return servers.toSorted((one, other) => nextTry(one) - nextTry(other)).filter((block) => {
      const wanted = this.#wanted.get(foldCase(block.name)) ?? !(passive || block.passive);
      if (!wanted || !block.host || !block.port || nextTry(block) > now) return false;
      if (block.group < 0 ? isBusy(block) : takenGroups.has(block.group)) return false;
      takenGroups.add(block.group);
      return true;
    });
  }

  /** Puts the next attempt off by ConnectRetry. */
  wait({ name }: ServerConfig, { limits }: Config, now: number): void {
    const delay = limits.connectRetry * 1000 + Math.random() * JITTER_MS;
    this.#nextTry.set(foldCase(name), now + delay);
  }

  want({ name }: ServerConfig, wanted: boolean): void {
    this.#wanted.set(foldCase(name), wanted);
  }

  /** Forgets the waits, and what CONNECT and DISCONNECT have said. It is for a reload. */
  reset(): void {
    this.#wanted.clear();
    this.#nextTry.clear();
  }
}
