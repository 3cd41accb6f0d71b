import { render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { parseMessage } from "../protocol/parse_message.ts";

/** The page. It shows whether the server answers on its WebSocket. */
function App() {
  const [status, setStatus] = useState("Connecting…");
  useEffect(() => {
    const address = new URL(".", location.href).href.replace(/^http/, "ws");
    const socket = new WebSocket(address, "text.ircv3.net");
    socket.onopen = () => socket.send("CAP LS 302");
    socket.onmessage = ({ data }) => setStatus(`Connected to ${parseMessage(data)?.source}`);
    socket.onclose = () => setStatus("Not connected");
    return () => socket.close();
  }, []);
  return <main>{status}</main>;
}

render(<App />, document.body);
// Browsers refuse a service worker without a certificate that they trust; the page works without.
navigator.serviceWorker?.register("service_worker.js").catch(() => {});
