// viewer.cjs URL SUBPROTOCOL: Foxglove's own client. It prints what it gets, decoded by the advertised schema, and obeys
// the lines "subscribe TOPIC", "unsubscribe TOPIC" and "publish TOPIC JSON".
const { FoxgloveClient } = require("@foxglove/ws-protocol");
const protobuf = require("protobufjs");
const { FileDescriptorSet } = require("protobufjs/ext/descriptor");
const readline = require("node:readline");
const WebSocket = require("ws");

const client = new FoxgloveClient({ ws: new WebSocket(process.argv[2], [process.argv[3]]) });
const channels = new Map();
const subscriptions = new Map();

function decoder({ encoding, schema, schemaName }) {
  if (encoding === "json") return (bytes) => JSON.parse(bytes.toString());
  if (encoding !== "protobuf") return (bytes) => bytes.toString("hex");
  const type = protobuf.Root.fromDescriptor(FileDescriptorSet.decode(Buffer.from(schema, "base64"))).lookupType(schemaName);
  return (bytes) => type.decode(bytes).toJSON();
}

client.on("error", (error) => console.log("error", error.message));
client.on("serverInfo", (info) => console.log("capabilities", JSON.stringify(info.capabilities)));
client.on("status", (status) => console.log("status", status.message));
client.on("time", ({ timestamp }) => console.log("time", String(timestamp)));
client.on("unadvertise", (ids) => console.log("gone", ids.length));
client.on("advertise", (fresh) => {
  for (const channel of fresh) {
    channels.set(channel.topic, channel);
    console.log("channel", channel.topic, channel.encoding, channel.schemaName, channel.encoding === "json" ? channel.schema : channel.schemaEncoding);
  }
});
client.on("message", ({ subscriptionId, data }) => {
  const channel = subscriptions.get(subscriptionId);
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  console.log("message", channel.topic, JSON.stringify(decoder(channel)(bytes)).slice(0, 500));
});

readline
  .createInterface({ input: process.stdin })
  .on("close", () => process.exit())
  .on("line", (line) => {
    const [command, topic, ...json] = line.split(" ");
    const channel = channels.get(topic);
    if (command === "subscribe") {
      subscriptions.set(client.subscribe(channel.id), channel);
    } else if (command === "unsubscribe") {
      subscriptions.forEach((subscribed, id) => subscribed === channel && client.unsubscribe(id));
    } else {
      client.sendMessage(client.advertise({ topic, encoding: "json", schemaName: "any" }), Buffer.from(json.join(" ")));
    }
  });
