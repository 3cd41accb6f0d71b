import type { Door, Fleet } from "../bench/load/fleet.ts";
import type { Room } from "../bench/load/ledger.ts";
import { type LoadClient, numeric } from "../bench/load/load_client.ts";
import { channelsOf, inTurns, joinRooms, register } from "../bench/load/populate.ts";
import { logIn, makeAccount } from "./accounts.ts";
import type { Server } from "./chain.ts";

/** The connections in a channel. The last is a second device of another member. */
export const ROOM_SIZE = 20;
export const LOGINS_AT_ONCE = 32;
export const CAPABILITIES =
  "server-time message-tags account-tag batch echo-message draft/metadata-3";
export const SUBSCRIBE = "METADATA * SUB display-name";
const ONE_WEB_SOCKET_IN = 10;

/** Where and as whom a resident connects. */
export interface Place {
  readonly home: Server;
  readonly door: Door;
  readonly nick: string;
  /** Empty for an account's first device. */
  readonly device: string;
}

export function spansServers(room: number): boolean {
  return room % 2 === 0;
}

/** As many of `count` places as fill channels. Neighbours share a channel. */
export function placesOn(servers: readonly Server[], count: number): Place[] {
  return Array.from({ length: count - count % ROOM_SIZE }, (_, index) => {
    const room = Math.floor(index / ROOM_SIZE);
    const home = servers[(spansServers(room) ? index : room) % servers.length]!;
    const door = index % ONE_WEB_SOCKET_IN === 1 ? home.doors.web : home.doors.tls;
    return index % ROOM_SIZE === ROOM_SIZE - 1
      ? { home, door, nick: `u${index - servers.length}`, device: "phone" }
      : { home, door, nick: `u${index}`, device: "" };
  });
}

/** Gives each resident an account, a profile and a registered channel. Members follow `places`. */
export async function moveIn(fleet: Fleet, places: readonly Place[]): Promise<Room[]> {
  const firstDevices = places.filter(({ device }) => !device);
  const users = await register(
    fleet,
    firstDevices.map((place) => ({ ...place, capabilities: CAPABILITIES })),
  );
  await inTurns(users, LOGINS_AT_ONCE, async (user) => {
    await makeAccount(user);
    await user.ask(
      `${SUBSCRIBE}\r\nMETADATA * SET display-name :Resident ${user.nick}`,
      numeric(761),
    );
  });
  const rooms = channelsOf(users, ROOM_SIZE - 1);
  await inTurns(rooms, LOGINS_AT_ONCE, ({ channel, members: [founder] }) => {
    const lines = `JOIN ${channel}\r\nPRIVMSG ChanServ :REGISTER ${channel}`;
    return founder!.ask(lines, / MODE \S+ \+\w*r/);
  });
  await joinRooms(rooms.map(({ channel, members }) => ({ channel, members: members.slice(1) })));

  const phones: LoadClient[] = [];
  await inTurns(places.filter(({ device }) => device), LOGINS_AT_ONCE, async (place, index) => {
    const phone = phones[index] = await fleet.connect(place.door, place.nick);
    await attach(phone, place);
  });
  return rooms.map(({ channel, members }, index) => ({
    channel,
    members: [...members, phones[index]!],
    echoes: true,
  }));
}

/** Logs a connection in to a user who is there already, and waits for that user's channel. */
export async function attach(client: LoadClient, { device }: Place): Promise<void> {
  await Promise.all([client.expect(numeric(366)), logIn(client, CAPABILITIES, device)]);
  await client.ask(SUBSCRIBE, numeric(770));
}
