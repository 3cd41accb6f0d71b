import { SERVICE_ALIASES } from "./aliases.ts";
import { connect, disconnect, squit } from "./control.ts";
import { capab, server } from "./greeting.ts";

export const LINKING_COMMANDS = [capab, connect, disconnect, server, squit, ...SERVICE_ALIASES];
