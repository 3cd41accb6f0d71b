import type { Door, Fleet } from "../bench/load/fleet.ts";
import { join, registerOne } from "../bench/load/populate.ts";

const STAY_MS = 2000;

/** Honest clients who come and go. Each has a nick and a channel that no one had before. */
export class Visitors {
  count = 0;

  constructor(
    private readonly fleet: Fleet,
    private readonly doors: readonly Door[],
    private readonly channels: readonly string[],
  ) {}

  /** Keeps `atOnce` of them present, and resolves when the last has left. */
  async churn(atOnce: number, goesOn: () => boolean): Promise<void> {
    await Promise.all(Array.from({ length: atOnce }, async (_, index) => {
      await this.fleet.pause(STAY_MS * index / atOnce);
      while (goesOn()) await this.#visit(this.count++);
    }));
  }

  async #visit(number: number): Promise<void> {
    const { fleet, doors, channels } = this;
    const door = doors[number % doors.length]!;
    const id = number.toString(36);
    const client = await registerOne(fleet, { door, nick: `v${id}` });
    await join(client, channels[number % channels.length]!);
    await join(client, `#visit-${id}`);
    await client.ask(`NICK w${id}`, new RegExp(` NICK :?w${id}$`));
    await fleet.pause(STAY_MS);
    if (number % 2) await client.quit();
    else client.close();
  }
}
