const SYMBOLS = {
  clock_getcpuclockid: { parameters: ["i32", "buffer"], result: "i32" },
  clock_gettime: { parameters: ["i32", "buffer"], result: "i32" },
} as const;

let libc: Deno.DynamicLibrary<typeof SYMBOLS> | undefined;

/** User and system time of all threads, past ones too. /proc counts only in steps of 10 ms. */
export function cpuSeconds(pid: number): number {
  const { symbols } = libc ??= Deno.dlopen("libc.so.6", SYMBOLS);
  const clock = new Int32Array(1);
  const time = new BigInt64Array(2);
  if (symbols.clock_getcpuclockid(pid, clock) || symbols.clock_gettime(clock[0]!, time)) {
    throw new Error(`Process ${pid} has ended`);
  }
  return Number(time[0]) + Number(time[1]) / 1e9;
}

/** The resident set, in MiB. */
export function memoryMiB(pid: number): number {
  const kibibytes = /^VmRSS:\s*(\d+)/m.exec(Deno.readTextFileSync(`/proc/${pid}/status`))?.[1];
  if (!kibibytes) throw new Error(`Process ${pid} has ended`);
  return Number(kibibytes) / 1024;
}

/** Gives a function that tells how much of a core the process has used since, in percent. */
export function watchCpuShare(pid: number): () => number {
  const [used, start] = [cpuSeconds(pid), performance.now()];
  return () => 100 * (cpuSeconds(pid) - used) / ((performance.now() - start) / 1000);
}

/**
 * The TCP segments with data that the whole machine has sent. On loopback and without Nagle's
 * algorithm, each write of less than 64 KiB is one. The kernel keeps no such count for a process.
 */
export function dataSegmentsSent(): number {
  const [names, values] = Deno.readTextFileSync("/proc/net/netstat").split("\n")
    .filter((line) => line.startsWith("TcpExt:")).map((line) => line.split(" "));
  return Number(values![names!.indexOf("TCPOrigDataSent")]);
}
