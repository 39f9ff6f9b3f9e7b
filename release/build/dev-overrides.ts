import { parseAddress, portableSource } from "../../src/provider/address.ts";

/** Tells the author how to make Terraform or OpenTofu run the executable in `folder`, an absolute path. */
export function devOverridesAdvice(address: string, folder: string): string {
  // Terraform expands variables in this path, and has no way to escape them.
  if (/\$[\w{*#$@!?-]/.test(folder)) {
    return `Terraform's dev_overrides cannot name ${folder}, because of its "$". To try the provider, choose another --outdir.`;
  }
  const [terraform, tofu] =
    process.platform === "win32" ? ["%APPDATA%\\terraform.rc", "%APPDATA%\\tofu.rc"] : ["~/.terraformrc", "~/.tofurc"];
  return `To try it, put this in ${terraform} (for OpenTofu, ${tofu}) or in the file that TF_CLI_CONFIG_FILE names.
Then run terraform plan or tofu plan; this provider needs no init.

provider_installation {
  dev_overrides {
    ${JSON.stringify(portableSource(parseAddress(address)))} = ${JSON.stringify(folder)}
  }
  direct {}
}`;
}
