/** Tells the author how to make Terraform run the executable in `folder`, an absolute path. */
export function devOverridesAdvice(address: string, folder: string): string {
  // Terraform expands variables in this path, and has no way to escape them.
  if (/\$[\w{*#$@!?-]/.test(folder)) {
    return `Terraform's dev_overrides cannot name ${folder}, because of its "$". To try the provider, choose another --outdir.`;
  }
  const file = process.platform === "win32" ? "%APPDATA%\\terraform.rc" : "~/.terraformrc";
  return `To try it, put this in ${file} or in the file that TF_CLI_CONFIG_FILE names.
Then run terraform plan; this provider needs no terraform init.

provider_installation {
  dev_overrides {
    ${JSON.stringify(address)} = ${JSON.stringify(folder)}
  }
  direct {}
}`;
}
