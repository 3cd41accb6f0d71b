import process from "node:process";
import { createInterface } from "node:readline";
import { hashPassword } from "../host/argon2.ts";
import { type ByteString, fromOctets, fromText } from "../protocol/bytes.ts";

/** Asks twice, unseen, on a terminal; otherwise takes the first line of standard input. */
export async function readPassword(): Promise<ByteString> {
  if (!Deno.stdin.isTerminal()) {
    const input = await new Response(Deno.stdin.readable).bytes();
    return fromOctets(input).replace(/\r?\n.*/s, "");
  }
  const password = await ask("Password: ");
  if (await ask("Again: ") !== password) throw new Error("the passwords differ");
  return password;
}

async function ask(question: string): Promise<ByteString> {
  // With no output to echo to, the line is edited as usual but never shown.
  const reader = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  process.stderr.write(question);
  try {
    for await (const line of reader) return fromText(line);
    throw new Error("no password was given");
  } finally {
    reader.close();
    process.stderr.write("\n");
  }
}

export async function printHash(): Promise<void> {
  const password = await readPassword();
  if (password === "") throw new Error("the password is empty");
  console.log(await hashPassword(password));
}
