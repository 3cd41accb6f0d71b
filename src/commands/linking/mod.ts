import { SERVICE_ALIASES } from "./aliases.ts";
import { connect, disconnect, squit } from "./connect.ts";
import { capab, server } from "./server_handshake.ts";

export const LINKING_COMMANDS = [capab, connect, disconnect, server, squit, ...SERVICE_ALIASES];
