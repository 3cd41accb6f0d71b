import type { Room } from "../load/ledger.ts";
import { arrivals, channelsOf, joinRooms, pairsOf, register } from "../load/populate.ts";
import { talk } from "../load/talk.ts";
import { type Contestant, counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";

const CHANNEL_SIZE = 50;

export function growth(scale: Scale): Scenario {
  const withClients = (count: number): Contestant => ({
    name: `${counted(count)} clients`,
    program: "denircd",
    run: (trial) => measure(trial, count, scale),
  });
  return {
    description: "denircd's CPU time for the same work, among many clients and among few. " +
      `A delivery is one to a member of a channel of ${CHANNEL_SIZE}.`,
    contestants: [
      withClients(scale(18_000, 2 * CHANNEL_SIZE)),
      { ...withClients(scale(1800, CHANNEL_SIZE)), baseline: true },
    ],
  };
}

/** Each kind of work is first done unmeasured, or compiling it would count against the few. */
async function measure(trial: Trial, count: number, scale: Scale): Promise<void> {
  const { fleet, figures } = trial;
  const daemon = await trial.start();
  const { result: clients } = await trial.cost("register", () => {
    return register(fleet, arrivals(daemon, count));
  });

  // Newcomers come in small groups and leave again, so that the number of clients stays put.
  const group = arrivals(daemon, scale(200), "new");
  const welcomeGroups = async (groups: number): Promise<number> => {
    let total = 0;
    for (let round = 0; round < groups; round++) {
      const { result, seconds } = await trial.cost("register", () => register(fleet, group));
      await Promise.all(result.map((client) => client.quit()));
      total += seconds;
    }
    return total / (groups * group.length);
  };
  await welcomeGroups(scale(25, 1));
  figures["a registration: CPU (µs)"] = await welcomeGroups(scale(25, 1)) * 1e6;

  const costOfDelivery = async (
    rooms: Room[],
    messages: number,
    rate?: number,
  ): Promise<number> => {
    await joinRooms(rooms);
    const seats = rooms.flatMap((room) => fleet.ledger.seat(room));
    await talk(fleet, seats, Math.ceil(messages / 2));
    const before = fleet.ledger.deliveries;
    const { seconds } = await trial.cost("talk", () => talk(fleet, seats, messages, rate));
    return seconds / (fleet.ledger.deliveries - before) * 1e6;
  };
  figures["a private message: CPU (µs)"] = await costOfDelivery(pairsOf(clients), scale(100_000));
  // At full speed the few would get several lines in each write, and the many would not.
  figures["a delivery: CPU (µs)"] = await costOfDelivery(
    channelsOf(clients, CHANNEL_SIZE),
    scale(3000),
    300,
  );
  figures["at the end: memory (MiB)"] = trial.memoryMiB;
}
