import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A loopback port that passes bytes on to another, and can fail as a network does. */
export class Relay {
  port;
  /** While set, what goes that way vanishes. */
  losesUpstream = false;
  losesDownstream = false;
  #isCut = false;
  #sockets = new Set();
  #server;

  static async to(target) {
    const relay = new Relay();
    relay.#server = createServer((near) => relay.#pass(near, target));
    await once(relay.#server.listen(0, "127.0.0.1"), "listening");
    relay.port = relay.#server.address().port;
    return relay;
  }

  #pass(near, port) {
    if (this.#isCut) return near.destroy();
    const far = connect({ host: "127.0.0.1", port });
    near.on("data", (bytes) => this.losesUpstream || far.write(bytes));
    far.on("data", (bytes) => this.losesDownstream || near.write(bytes));
    for (const [one, other] of [[near, far], [far, near]]) {
      this.#sockets.add(one);
      one.setNoDelay(true).on("error", () => {}).on("close", () => {
        this.#sockets.delete(one);
        other.end();
      });
    }
  }

  /** Ends all connections, and refuses new ones. */
  cut() {
    this.#isCut = true;
    for (const socket of this.#sockets) socket.destroy();
  }

  mend() {
    this.#isCut = this.losesUpstream = this.losesDownstream = false;
  }

  async [Symbol.asyncDispose]() {
    this.cut();
    await once(this.#server.close(), "close");
  }
}
