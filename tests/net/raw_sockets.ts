import assert from "node:assert/strict";

/** A listening TCP socket on a free port of 127.0.0.1, as systemd would pass it. Linux only. */
export function listeningDescriptor() {
  const libc = Deno.dlopen("libc.so.6", {
    socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
    bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
    listen: { parameters: ["i32", "i32"], result: "i32" },
    getsockname: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  });
  const { socket, bind, listen, getsockname } = libc.symbols;
  const [AF_INET, SOCK_STREAM] = [2, 1];
  const address = new Uint8Array(16);
  address.set([AF_INET, 0, 0, 0, 127, 0, 0, 1]);
  const fd = socket(AF_INET, SOCK_STREAM, 0);
  assert.equal(
    bind(fd, address, 16) + listen(fd, 16) + getsockname(fd, address, Uint32Array.of(16)),
    0,
  );
  libc.close();
  return { fd, port: new DataView(address.buffer).getUint16(2) };
}

/** An option of this process's socket whose peer has `peerPort`. Linux only. */
export function tcpOption(peerPort, option) {
  const libc = Deno.dlopen("libc.so.6", {
    getpeername: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
    getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  });
  const IPPROTO_TCP = 6;
  const address = new DataView(new ArrayBuffer(16));
  const value = Int32Array.of(-1);
  for (const { name } of Deno.readDirSync("/proc/self/fd")) {
    if (libc.symbols.getpeername(Number(name), address.buffer, Uint32Array.of(16)) !== 0) continue;
    if (address.getUint16(2) !== peerPort) continue;
    libc.symbols.getsockopt(Number(name), IPPROTO_TCP, option, value, Uint32Array.of(4));
  }
  libc.close();
  return value[0];
}
