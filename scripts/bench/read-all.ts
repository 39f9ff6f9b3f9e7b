/** A no-change plan of 1,000 against a slow API, with and without `readAll`. */
import { Workspace } from "../../src/testing/index.ts";
import { interleave, timed } from "./sample.ts";

const COUNT = 1000;
const PAGE = 100;
const LATENCY_MS = 200;

const items = Array.from({ length: COUNT }, (_, index) => ({ id: `item-${index}`, name: `item-${index}` }));

function answer({ pathname, searchParams }: URL): Response {
  if (pathname !== "/items") return Response.json(items.find(({ id }) => pathname === `/items/${id}`));
  const end = Number(searchParams.get("from")) + PAGE;
  return Response.json(items.slice(end - PAGE, end), {
    headers: end < COUNT ? { link: `</items?from=${end}>; rel="next"` } : {},
  });
}

/** The state of an apply, which would itself take minutes. */
function stateFile(): string {
  const instances = items.map((attributes, index_key) => ({ index_key, schema_version: 0, attributes }));
  const resource = { mode: "managed", type: "bench_item", name: "all", provider: 'provider["example.com/test/bench"]' };
  return JSON.stringify({ version: 4, serial: 1, lineage: "bench", resources: [{ ...resource, instances }] });
}

/** The median time and the most requests, first without `readAll` and then with it. */
export async function measureReadAll(executable: string, rounds: number): Promise<{ ms: number; requests: number }[]> {
  let requests = 0;
  await using api = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch({ url }) {
      requests++;
      await Bun.sleep(LATENCY_MS);
      return answer(new URL(url));
    },
  });
  const config = `provider "bench" { endpoint = "${api.url}" }
    resource "bench_item" "all" {
      count = ${COUNT}
      name  = "item-\${count.index}"
    }`;
  await using workspace = await Workspace.create({
    provider: { address: "example.com/test/bench", executable },
    config,
  });
  await workspace.write({ "terraform.tfstate": stateFile() });

  const most = [0, 0];
  const trials = ["", "1"].map(
    (BENCH_READ_ALL, at) => () =>
      timed(async () => {
        requests = 0;
        Object.assign(workspace.env, { BENCH_READ_ALL });
        const { code, stderr } = await workspace.run("plan", "-detailed-exitcode");
        if (code !== 0) throw new Error(`The plan exited with ${code}:\n${stderr}`);
        most[at] = Math.max(most[at] ?? 0, requests);
      }),
  );
  return (await interleave(trials, rounds, 0)).map((ms, at) => ({ ms, requests: most[at] ?? 0 }));
}
