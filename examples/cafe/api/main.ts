import { startCafe } from "./server.ts";

const { CAFE_TOKEN: token, CAFE_DATABASE: database, PORT: port = "8787" } = process.env;
if (!token) {
  console.error("Set CAFE_TOKEN to any secret, here and where Terraform runs.");
  process.exit(1);
}

const { url } = startCafe({ token, database, port: Number(port), brewMs: 2000 });
console.log(`The cafe is open at ${url}. Ctrl-C closes it.`);
