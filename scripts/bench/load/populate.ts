import type { Door, Fleet } from "./fleet.ts";
import type { Room } from "./ledger.ts";
import { type LoadClient, numeric } from "./load_client.ts";

/** Connections that the daemon has not yet answered. ngIRCd's listen backlog is 10. */
const UNACCEPTED = 8;
const JOINS_AT_ONCE = 16;

export interface Arrival {
  readonly door: Door;
  readonly nick: string;
  /** Separated by spaces. The run fails if the daemon refuses them. */
  readonly capabilities?: string;
}

export function arrivals(door: Door, count: number, prefix = "u"): Arrival[] {
  return Array.from({ length: count }, (_, index) => ({ door, nick: `${prefix}${index}` }));
}

/** Connects and registers clients, and gives them in the order of their arrivals. */
export async function register(fleet: Fleet, wanted: readonly Arrival[]): Promise<LoadClient[]> {
  const clients: LoadClient[] = [];
  const welcomes: Promise<unknown>[] = [];
  await inTurns(wanted, UNACCEPTED, async ({ door, nick, capabilities }, index) => {
    const client = clients[index] = await fleet.connect(door, nick);
    welcomes.push(client.expect(numeric(376, 422)).catch((error) => fleet.fail(error)));
    const introduction = `NICK ${nick}\r\nUSER load 0 * :Load`;
    // InspIRCd welcomes its clients once a second, but answers a PING as soon as it has accepted.
    if (!capabilities) return await client.ask(`PING :here\r\n${introduction}`, /./);
    const answer = await client.ask(`CAP REQ :${capabilities}`, / CAP \S+ (ACK|NAK) /);
    if (answer.includes(" NAK ")) throw new Error(`The daemon refused ${capabilities}`);
    return client.send(`${introduction}\r\nCAP END`);
  });
  await Promise.all(welcomes);
  fleet.check();
  return clients;
}

export async function registerOne(fleet: Fleet, arrival: Arrival): Promise<LoadClient> {
  return (await register(fleet, [arrival]))[0]!;
}

/** Neighbours share a channel. Those who would not fill one are left out. */
export function channelsOf(clients: readonly LoadClient[], size: number, prefix = "#c"): Room[] {
  return Array.from({ length: Math.floor(clients.length / size) }, (_, index) => ({
    channel: `${prefix}${index}`,
    members: clients.slice(index * size, (index + 1) * size),
  }));
}

export function pairsOf(clients: readonly LoadClient[]): Room[] {
  const half = Math.floor(clients.length / 2);
  return clients.slice(0, half).map((one, index) => ({ members: [one, clients[half + index]!] }));
}

export function join(client: LoadClient, channel: string): Promise<string> {
  return client.ask(`JOIN ${channel}`, / 366 /);
}

export async function joinRooms(rooms: readonly Room[]): Promise<void> {
  const joins = rooms.flatMap(({ channel, members }) =>
    channel ? members.map((client) => ({ client, channel })) : []
  );
  await inTurns(joins, JOINS_AT_ONCE, ({ client, channel }) => join(client, channel));
}

/** Works through the items in order, with at most `width` under way. */
export async function inTurns<T>(
  items: readonly T[],
  width: number,
  work: (item: T, index: number) => Promise<unknown>,
): Promise<void> {
  const entries = items.entries();
  await Promise.all(Array.from({ length: width }, async () => {
    for (const [index, item] of entries) await work(item, index);
  }));
}
