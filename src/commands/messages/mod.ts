import { away } from "./away.ts";
import { notice, privmsg, squery, tagmsg } from "./privmsg.ts";
import { wallops } from "./wallops.ts";

export const MESSAGE_COMMANDS = [away, notice, privmsg, squery, tagmsg, wallops];
