import type { CommandModule } from "yargs";
import { type Address, parseAddress } from "../../provider/address.ts";
import { scaffold } from "../new/scaffold.ts";
import { textFlag } from "../text-flag.ts";

const PLACEHOLDER = "example";

/** Takes a name alone, the name of its repository, or a whole source address. */
function addressFor(given: string): Address {
  const text = given.toLowerCase().replace(/(?<=^|\/)terraform-provider-(?=[^/]*$)/, "");
  if (!/(?:^|\/)[a-z][a-z\d]*(?:-[a-z\d]+)*$/.test(text)) {
    const rule =
      'It starts with a letter and takes letters, digits and single dashes, as in "widgets" or "acme/widgets".';
    throw new Error(`${JSON.stringify(given)} cannot be a provider's name. ${rule}`);
  }
  return parseAddress(text.includes("/") ? text : `${PLACEHOLDER}/${text}`);
}

export const create: CommandModule<object, { name: string; openapi?: string | undefined }> = {
  command: "new <name>",
  describe: "Start a provider that is tested, documented and ready to release",
  builder: (yargs) =>
    yargs
      .version(false)
      .positional("name", {
        type: "string",
        demandOption: true,
        describe: "name, namespace/name or host/namespace/name",
      })
      .option("openapi", textFlag("openapi", "An OpenAPI or Swagger document to take the resources from"))
      .example("$0 new widgets --openapi api.yaml", "Create a provider for the API that api.yaml describes")
      .example("$0 new widgets", "Create terraform-provider-widgets/")
      .example("$0 new acme/widgets", "The same, to be published by the GitHub account acme"),
  async handler({ name, openapi }) {
    const address = addressFor(name);
    const folder = `terraform-provider-${address.name}`;
    const api =
      openapi === undefined
        ? undefined
        : await (await import("../openapi/new-project.ts")).fromDocument(openapi, address);
    await scaffold(address, folder, api?.adapt);
    if (api) console.log(`${api.report}\n`);
    console.log(`Created ${folder}/, the provider ${address.source}.`);
    if (!name.includes("/")) console.log(`Before you publish it, replace "${PLACEHOLDER}" as its README.md says.`);
    console.log(`\n  cd ${folder}\n  npm install\n  npm test`);
  },
};
