import { account } from "./account.ts";
import { authenticate } from "./authenticate.ts";
import { resetpass, sendpass } from "./lost_password.ts";
import { register } from "./register.ts";
import { verify } from "./verify.ts";

export const ACCOUNT_COMMANDS = [account, authenticate, register, verify, sendpass, resetpass];
