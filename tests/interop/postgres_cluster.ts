import { freePort } from "../support/config_text.ts";

const BIN = "/usr/lib/postgresql";
const PASSWORD = "s3cret-of-the-cluster";

/** PostgreSQL refuses to run as root. */
async function runAsOwner(...words) {
  const [command, ...args] = Deno.uid() === 0
    ? ["runuser", "-u", "postgres", "--", ...words]
    : words;
  const { success, stdout, stderr } = await new Deno.Command(command, { args, cwd: "/" }).output();
  if (!success) throw new Error(`${words[0]}: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout).trim();
}

/** A private cluster of Debian's `postgresql` on loopback. `tls` is `{ cert, key }` in PEM. */
export async function startCluster({ tls } = {}) {
  const version = Math.max(...[...Deno.readDirSync(BIN)].map(({ name }) => Number(name)));
  const tool = (name, ...args) => runAsOwner(`${BIN}/${version}/bin/${name}`, ...args);
  const folder = await runAsOwner("mktemp", "-d");
  const data = `${folder}/data`;
  const place = (path, text) => Deno.writeTextFileSync(path, text, { append: true });
  place(`${folder}/password`, PASSWORD);
  await tool(
    "initdb",
    ...["-D", data, "-U", "denircd", "--no-sync", `--pwfile=${folder}/password`],
    ...["--auth-host=scram-sha-256", "--auth-local=trust"],
  );

  const port = freePort();
  place(
    `${data}/postgresql.conf`,
    `listen_addresses = '127.0.0.1'\nport = ${port}\nunix_socket_directories = '${folder}'\n`,
  );
  if (tls) {
    for (const [name, text] of [["server.crt", tls.cert], ["server.key", tls.key]]) {
      place(`${folder}/${name}`, text);
      await runAsOwner("install", "-m", "600", `${folder}/${name}`, data);
    }
    place(`${data}/postgresql.conf`, "ssl = on\n");
  }

  let running = false;
  let databases = 0;
  const cluster = {
    folder,
    port,
    password: PASSWORD,
    /** Replaces files of the data folder, adds settings, and restarts. */
    async reconfigure(files, settings = "") {
      await cluster.stop();
      for (const [name, text] of Object.entries(files)) {
        await runAsOwner("install", "-m", "600", "/dev/null", `${data}/${name}`);
        place(`${data}/${name}`, text);
      }
      place(`${data}/postgresql.conf`, `${settings}\n`);
      await cluster.start();
    },
    async start() {
      await tool("pg_ctl", "start", "-w", "-D", data, "-l", `${folder}/log`);
      running = true;
    },
    async stop() {
      running = false;
      await tool("pg_ctl", "stop", "-w", "-D", data, "-m", "fast");
    },
    /** The URL of a new, empty database. */
    async createDatabase() {
      const name = `store${++databases}`;
      await tool("createdb", "-h", folder, "-p", `${port}`, "-U", "denircd", name);
      return `postgres://denircd:${PASSWORD}@127.0.0.1:${port}/${name}`;
    },
    async [Symbol.asyncDispose]() {
      if (running) await cluster.stop();
      await Deno.remove(folder, { recursive: true });
    },
  };
  await cluster.start();
  return cluster;
}
