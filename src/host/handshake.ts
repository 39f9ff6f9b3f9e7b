import type { Protocol } from "../protocol/rpc.ts";
import type { Listener } from "./transport/listener.ts";

export const MAGIC_COOKIE = "d602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2";

/** The highest protocol that both sides have. With none in common it is our lowest, and Terraform explains. */
export function negotiate(ours: readonly Protocol[], theirs: string | undefined): Protocol {
  const offered = (theirs ?? "").split(",").map((version) => Number(version));
  return ours.findLast((protocol) => offered.includes(protocol)) ?? ours[0] ?? 6;
}

/** The line that tells Terraform where to connect and whom to trust. Base64 padding would make it fail. */
export function handshakeLine(
  protocol: Protocol,
  { network, address }: Pick<Listener, "network" | "address">,
  certificate?: Buffer,
): string {
  return `1|${protocol}|${network}|${address}|grpc|${certificate?.toString("base64").replaceAll("=", "") ?? ""}\n`;
}
