import { loadConfig } from "../../src/config/load_config.ts";
import { openPam } from "../../src/host/pam.ts";

/** A private PAM configuration folder. `FOLDER` in a file stands for its path. */
export async function pamFolder(files) {
  const path = await Deno.makeTempDir();
  for (const [name, text] of Object.entries(files)) {
    await Deno.writeTextFile(`${path}/${name}`, text.replaceAll("FOLDER", path), { mode: 0o700 });
  }
  const errors = [];
  return {
    path,
    errors,
    async open(settings = "") {
      await Deno.writeTextFile(`${path}/ngircd.conf`, `[Global]\nName = irc.test\n${settings}`);
      const { config } = await loadConfig(`${path}/ngircd.conf`);
      return await openPam(config, { error: (text) => errors.push(text) }, path);
    },
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  };
}

/** A service that admits alice with the password "sésame", and notes who asked from where. */
export const ALICE_SERVICE = {
  ngircd: "auth required pam_exec.so expose_authtok quiet FOLDER/check\n",
  check: `#!/bin/sh
echo "$PAM_USER $PAM_RUSER $PAM_RHOST" > FOLDER/asked
[ "$PAM_USER" = alice ] && [ "$(/usr/bin/tr -d '\\0')" = "sésame" ]
`,
};
