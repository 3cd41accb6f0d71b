import assert from "node:assert/strict";
import { Peer, requirePeer, tempFolder } from "./peer.ts";

// The shell ends when its input closes, and the mounts end with their last process.
const MOUNT_AND_WAIT = `set -e
mount -t tmpfs changes "$1"
cd "$1"
mkdir upper work root
mount -t overlay overlay -o lowerdir=/,upperdir=upper,workdir=work root
mount -t proc proc root/proc
mount --bind /dev root/dev
mount -t tmpfs run root/run
exec chroot root sh -c 'echo mounted; read line'`;

/**
 * A view of this machine whose changes stay in memory, so that a test can install packages and add
 * users. It shares the network, and has an empty /run, so that no service manager is in reach.
 */
export async function privateRoot() {
  assert.equal(Deno.uid(), 0, "this test needs root");
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(await tempFolder()).path;
  const holder = stack.use(
    new Peer(requirePeer("unshare"), ["--mount", "sh", "-c", MOUNT_AND_WAIT, "sh", folder], {
      stdin: "piped",
    }),
  );
  await holder.logged(/^mounted$/m);
  const owned = stack.move();
  const enter = [`--target=${holder.pid}`, "--mount", "--root", "--wd"];
  const spawn = (command: string[]) =>
    owned.use(new Peer(requirePeer("nsenter"), [...enter, ...command]));
  return {
    spawn,
    /** Where the test finds a file of the private root. */
    path: (path: string) => `/proc/${holder.pid}/root${path}`,
    /** Runs a shell script, which must succeed, and gives its output. */
    async sh(script: string): Promise<string> {
      const shell = spawn(["sh", "-ec", `PATH=/usr/sbin:/usr/bin:/sbin:/bin\n${script}`]);
      assert.ok((await shell.exited).success, `${script}\n${shell.output}`);
      return shell.output;
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}
