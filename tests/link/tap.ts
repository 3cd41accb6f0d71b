import { connect, createServer } from "node:net";
import { once } from "node:events";

/**
 * A loopback port that leads to `target` and keeps what passes. With `plain`, it takes the offer
 * of compression out of both PASS lines. While it is `held`, what is sent waits in it. `lagMs`
 * delays all that passes.
 */
export async function startTap(target, { plain = false, lagMs = 0 } = {}) {
  const sockets = new Set();
  const waiting = [];
  const timers = [];
  const pipe = (from, to) => {
    sockets.add(from.setNoDelay().setEncoding("latin1"));
    const pass = (step) => {
      if (tap.held) waiting.push(step);
      else if (lagMs > 0) timers.push(setTimeout(step, lagMs));
      else step();
    };
    from.on("data", (text) => {
      if (plain) text = text.replace(/PASS .*/, (line) => line.replace(/Z(?=o? |\r|$)/g, ""));
      tap.passed += text;
      pass(() => to.write(text, "latin1"));
    });
    from.on("error", () => {});
    from.on("close", () => pass(() => to.end()));
  };
  const listener = createServer((near) => {
    const far = connect(tap.target, "127.0.0.1");
    pipe(near, far);
    pipe(far, near);
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");
  const tap = {
    port: listener.address().port,
    target,
    passed: "",
    held: false,
    release() {
      tap.held = false;
      for (const step of waiting.splice(0)) step();
    },
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await once(listener.close(), "close");
      timers.forEach(clearTimeout);
    },
  };
  return tap;
}
