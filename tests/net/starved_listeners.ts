// Run by descriptors_test.ts under a low limit. Takes all descriptors, and frees them on input.
import { makeCertificate } from "../support/certificates.ts";
import { listeningDescriptor } from "./raw_sockets.ts";
import { startRig, writeText } from "./rig.ts";

const [kind] = Deno.args;
const ports = { ports: [0] };
await using rig = await startRig(
  kind === "tls" ? { identity: await makeCertificate(), ssl: ports } : { global: ports },
  { inheritedSockets: kind === "inherited" ? [listeningDescriptor().fd] : [] },
);
const nextInput = () => Deno.stdin.read(new Uint8Array(1));

// Deno sets up its signal handling lazily, and panics if it finds no descriptor for that. The
// daemon is safe because it listens for signals from its start.
Deno.addSignalListener("SIGHUP", () => {});

const held = [];
try {
  while (true) held.push(Deno.openSync("/dev/null"));
} catch {
  console.log(String(rig.port));
}
await nextInput();
// `node:net` fails without a word, so there is only the clock to wait on.
if (kind === "inherited") await new Promise((resume) => setTimeout(resume, 200));
else await rig.logged.next(/^error: Can't accept on .*: Too many open files$/);
for (const file of held) file.close();

await writeText((await rig.accepted.next()).stream, "welcome");
await nextInput();
