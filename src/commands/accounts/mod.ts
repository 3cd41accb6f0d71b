import { account } from "./account.ts";
import { authenticate } from "./authenticate.ts";
import { register } from "./register.ts";

export const ACCOUNT_COMMANDS = [account, authenticate, register];
