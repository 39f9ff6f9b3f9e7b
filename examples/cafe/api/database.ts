import { Database } from "bun:sqlite";

export function openDatabase(file: string): Database {
  const db = new Database(file, { strict: true });
  db.run(`
    PRAGMA foreign_keys = ON;
    CREATE TABLE IF NOT EXISTS drinks (name TEXT PRIMARY KEY, price_cents INTEGER);
    CREATE TABLE IF NOT EXISTS orders (id TEXT PRIMARY KEY, customer TEXT, note TEXT, ready_at INTEGER);
    CREATE TABLE IF NOT EXISTS items (
      id TEXT PRIMARY KEY,
      order_id TEXT REFERENCES orders ON DELETE CASCADE,
      drink TEXT REFERENCES drinks,
      quantity INTEGER,
      UNIQUE (order_id, drink)
    );
    CREATE TABLE IF NOT EXISTS baristas (id TEXT PRIMARY KEY, login TEXT, role TEXT, password_hash TEXT);
    CREATE TABLE IF NOT EXISTS tokens (id TEXT PRIMARY KEY, value TEXT, ttl_seconds INTEGER, expires_at INTEGER);
    CREATE TABLE IF NOT EXISTS replies (idempotency_key TEXT PRIMARY KEY, body TEXT);
    INSERT OR IGNORE INTO drinks VALUES ('cappuccino', 400), ('espresso', 250), ('latte', 450), ('tea', 300);
  `);
  return db;
}

/** Ids sort by age, which is the order of a listing. */
export const newId = (): string => Bun.randomUUIDv7();
