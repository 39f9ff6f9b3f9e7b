import type { Database } from "bun:sqlite";
import type { Barista, BaristaPatch, Lease, NewBarista, Token } from "./contract.ts";
import { newId } from "./database.ts";
import { found, Refusal } from "./refusal.ts";

export class Baristas {
  constructor(private readonly db: Database) {}

  create({ login, role, password }: NewBarista): Barista {
    const id = newId();
    this.db.run("INSERT INTO baristas (id, login) VALUES (?, ?)", [id, login]);
    return this.update(id, { role, password });
  }

  get(id: string): Barista {
    const row = this.db.query<Barista, [string]>("SELECT id, login, role FROM baristas WHERE id = ?").get(id);
    return found(row, `barista ${id}`);
  }

  update(id: string, { role, password }: BaristaPatch): Barista {
    if (role) this.db.run("UPDATE baristas SET role = ? WHERE id = ?", [role, id]);
    if (password) {
      // The lowest cost, to keep tests quick. A real service would take the default.
      const hash = Bun.password.hashSync(password, { algorithm: "bcrypt", cost: 4 });
      this.db.run("UPDATE baristas SET password_hash = ? WHERE id = ?", [hash, id]);
    }
    return this.get(id);
  }

  signIn(id: string, password: string): void {
    const row = this.db.query<{ password_hash: string }, [string]>("SELECT * FROM baristas WHERE id = ?").get(id);
    const { password_hash } = found(row, `barista ${id}`);
    if (!Bun.password.verifySync(password, password_hash)) throw new Refusal(403, "The password is wrong.");
  }

  delete(id: string): void {
    found(this.db.query("DELETE FROM baristas WHERE id = ? RETURNING id").get(id), `barista ${id}`);
  }
}

export class Tokens {
  constructor(private readonly db: Database) {}

  issue(ttlSeconds: number): Token {
    const [id, value] = [newId(), `cafe_${crypto.randomUUID()}`];
    this.db.run("INSERT INTO tokens VALUES (?, ?, ?, 0)", [id, value, ttlSeconds]);
    return { id, value, ...this.renew(id) };
  }

  renew(id: string): Lease {
    const row = this.db
      .query<{ expires_at: number }, [number, string]>(
        "UPDATE tokens SET expires_at = ? + ttl_seconds * 1000 WHERE id = ? RETURNING expires_at",
      )
      .get(Date.now(), id);
    return { expires_at: new Date(found(row, `token ${id}`).expires_at).toISOString() };
  }

  isLive(value: string): boolean {
    return this.db.query("SELECT 1 FROM tokens WHERE value = ? AND expires_at > ?").get(value, Date.now()) !== null;
  }

  revoke(id: string): void {
    found(this.db.query("DELETE FROM tokens WHERE id = ? RETURNING id").get(id), `token ${id}`);
  }
}
