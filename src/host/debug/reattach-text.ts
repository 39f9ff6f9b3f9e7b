const VARIABLE = "TF_REATTACH_PROVIDERS";

/** The assignment for a POSIX shell, which is also the content of an env file. */
export const posixAssignment = (providers: object): string =>
  `${VARIABLE}='${JSON.stringify(providers).replaceAll("'", `'"'"'`)}'`;

/** What to tell the user, in the form that Go providers print and that editors' Terraform plugins look for. */
export function reattachInstructions(providers: object, platform: string = process.platform): string {
  const json = JSON.stringify(providers);
  const lines =
    platform === "win32"
      ? [`Command Prompt:\tset "${VARIABLE}=${json}"`, `PowerShell:\t$env:${VARIABLE}='${json.replaceAll("'", "''")}'`]
      : [posixAssignment(providers)];
  const heading = `Provider started. Terraform will use it when ${VARIABLE} is in its environment:`;
  return `${heading}\n\n${lines.map((line) => `\t${line}\n`).join("")}`;
}
