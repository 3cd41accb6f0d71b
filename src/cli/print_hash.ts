import { hashPassword } from "../host/argon2.ts";
import { readPassword } from "./read_password.ts";

export async function printHash(): Promise<void> {
  const password = await readPassword();
  if (password === "") throw new Error("the password is empty");
  console.log(await hashPassword(password));
}
