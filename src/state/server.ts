import type { ByteString } from "../protocol/bytes.ts";

export type ServerId = number & { readonly identifies: "server" };

export const THIS_SERVER = 1 as ServerId;

export interface Server {
  readonly kind: "server";
  readonly id: ServerId;
  readonly name: ByteString;
  readonly info: ByteString;
  /** The next server toward this one. For this server, itself. */
  readonly uplink: ServerId;
  /** The directly linked server behind which it lies. For this server, itself. */
  readonly route: ServerId;
  readonly hops: number;
  /** Whether every link on the way to it carries versions. */
  readonly converges: boolean;
}
