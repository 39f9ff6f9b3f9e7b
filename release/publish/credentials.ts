import { existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../text.ts";
import { cleanToken, parseBaseUrl } from "./http.ts";

type Env = Record<string, string | undefined>;

/** A service's base URL, and a token that is meant for it. */
export interface Credentials {
  url: string;
  token: string;
}

const sameOrigin = (a: string, b: string): boolean => new URL(a).origin === new URL(b).origin;

function firstToken(env: Env, variables: string[]): string | undefined {
  return variables.map((variable) => cleanToken(env[variable], variable)).find(Boolean);
}

/** `GITHUB_TOKEN` belongs to the server in `GITHUB_API_URL`, as in GitHub Actions, or else to github.com. */
export function githubCredentials(env: Env, flag?: string): Credentials {
  const api = (text: string): string => parseBaseUrl(text).replace(/^https:\/\/github\.com$/, "https://api.github.com");
  const home = api(env.GITHUB_API_URL || "github.com");
  const url = flag === undefined ? home : api(flag);
  const variables = [
    ...(sameOrigin(url, home) ? ["GITHUB_TOKEN", "GH_TOKEN"] : []),
    ...(sameOrigin(url, "https://api.github.com") ? [] : ["GH_ENTERPRISE_TOKEN"]),
  ];
  const token = firstToken(env, variables);
  if (token) return { url, token };
  const fix = variables[0] ? `Set ${variables[0]}` : "Unset GITHUB_API_URL, and set GITHUB_TOKEN";
  throw new Error(
    `There is no token for ${new URL(url).host}. ${fix} to one that may write the repository's contents.`,
  );
}

/** The token that `terraform login` saved for a host. */
async function savedToken(env: Env, host: string): Promise<string | undefined> {
  const [parent, folder] = process.platform === "win32" ? [env.APPDATA, "terraform.d"] : [env.HOME, ".terraform.d"];
  const path = parent && join(parent, folder, "credentials.tfrc.json");
  if (!path || !existsSync(path)) return undefined;
  const text = await readText(path);
  try {
    return cleanToken(JSON.parse(text).credentials?.[host]?.token, path);
  } catch {
    // The parser's own message would quote the file.
    throw new Error(`${path} is damaged. Remove it, and run terraform login ${host} again.`);
  }
}

/** `TFE_TOKEN` belongs to the server in `TFE_ADDRESS` or `TFE_HOSTNAME`, or else to HCP Terraform. */
export async function hcpCredentials(env: Env, flag?: string): Promise<Credentials> {
  const home = parseBaseUrl(env.TFE_ADDRESS || env.TFE_HOSTNAME || "app.terraform.io");
  const { origin: url, host } = new URL(flag === undefined ? home : parseBaseUrl(flag));
  const variable = `TF_TOKEN_${host.replaceAll("-", "__").replaceAll(".", "_")}`;
  const variables = sameOrigin(url, home) ? [variable, "TFE_TOKEN"] : [variable];
  const token = firstToken(env, variables) ?? (await savedToken(env, host));
  if (token) return { url, token };
  const set = host.includes(":") ? `TFE_TOKEN with TFE_ADDRESS=${url}` : variable;
  throw new Error(`There is no token for ${host}. Set ${set}, or run terraform login ${host}.`);
}
