import { FROM_SOURCE, stage } from "../process/daemon_process.ts";
import { executable } from "./support/executable.ts";

const COMMANDS = {
  "the executable": async () => [await executable()],
  "deno run": () => FROM_SOURCE,
};

for (const [name, command] of Object.entries(COMMANDS)) {
  Deno.test(`${name} still has every charset in an empty ChrootDir`, async () => {
    await using it = await stage("[Options]\nChrootDir = FOLDER/jail");
    await Deno.mkdir(`${it.folder}/jail`);
    await it.start(await command());
    const amy = await it.user("amy");
    for (const charset of ["KOI8-R", "SHIFT_JIS", "EUC-JP", "GB18030", "GBK", "EUC-KR", "BIG5"]) {
      await amy.does(`CHARCONV ${charset}`).gets(`801 amy ${charset} :*`);
    }
  });
}
