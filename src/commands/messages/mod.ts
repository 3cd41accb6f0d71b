import { away } from "./away.ts";
import { batch } from "./batch.ts";
import { notice, privmsg, squery, tagmsg } from "./privmsg.ts";

export const MESSAGE_COMMANDS = [away, batch, notice, privmsg, squery, tagmsg];
