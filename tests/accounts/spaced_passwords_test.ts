// Passwords with spaces, which IRC can carry only as the last parameter of a line.
import { loggedIn, startWithAccounts } from "./support.ts";

Deno.test("a password with spaces is taken whole, or refused", async () => {
  await using server = await startWithAccounts();
  const boss = await server.operator("boss");
  await boss.does("NS REGISTER two words").gets("NOTICE boss :*password with spaces*");
  await boss.does("NS SAREGISTER ann two words").gets("NOTICE boss :Registered ann");
  await boss.does("PRIVMSG NickServ :SAPASSWD ann a  b :c").gets("NOTICE boss :Changed *");
  const ann = await loggedIn(server, "ann", "ann", "a  b :c");
  await ann.does("ACCOUNT PASSWORD64 !! !!").gets("FAIL ACCOUNT INVALID_PARAMS :*Base64");
  await ann.does(`ACCOUNT PASSWORD64 ${btoa("a  b :c")} ${btoa("d  e")}`).gets("NOTICE *changed");
  await ann.does("PRIVMSG NickServ :DROP d  e").until("NOTICE ann :Account deleted");
});
