/** What a provider needs of its system, tried from inside one. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** Answers every query for an IPv4 address with 127.0.0.1, and any other with nothing. */
function answer(query: Buffer): Buffer {
  const question = query.subarray(12, query.indexOf(0, 12) + 5);
  const isIpv4 = question.readUInt16BE(question.length - 4) === 1;
  const header = [...query.subarray(0, 2), 0x81, 0x80, 0, 1, 0, isIpv4 ? 1 : 0, 0, 0, 0, 0];
  const record = isIpv4 ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, 127, 0, 0, 1] : [];
  return Buffer.from([...header, ...question, ...record]);
}

async function overNetwork(folder: string) {
  const tls = { cert: Bun.file(`${folder}/cert.pem`), key: Bun.file(`${folder}/key.pem`) };
  await using server = Bun.serve({ hostname: "127.0.0.1", port: 0, tls, fetch: () => new Response("trusted") });
  await using plain = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response("resolved") });
  const socket = { data: (self, query, port, address) => self.send(answer(query), port, address) };
  const dns = await Bun.udpSocket({ hostname: "127.0.0.1", port: 53, socket });
  const get = async (url: string) => (await fetch(url)).text();
  try {
    return {
      tls: await get(`https://localhost:${server.port}`),
      hosts: await get(`http://in-hosts.test:${plain.port}`),
      dns: await get(`http://in-dns.test:${plain.port}`),
    };
  } finally {
    dns.close();
  }
}

export async function surroundings() {
  const { TLS_FOLDER } = process.env;
  return {
    isBundled: /linux_\w+\/lib\/libc\.so/.test(readFileSync("/proc/self/maps", "utf8")),
    child: execFileSync("/bin/sh", ["-c", 'echo "[$LD_LIBRARY_PATH]"']).toString(),
    itself: execFileSync(process.execPath, ["--version"], { cwd: "/" }).toString(),
    ...(TLS_FOLDER && (await overNetwork(TLS_FOLDER))),
  };
}
