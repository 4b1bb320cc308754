import { SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { config } from "./config.js";
import { log } from "./telemetry.js";

/** What PostgreSQL's pool and PGlite have in common. */
interface Database {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
  end(): Promise<void>;
}

/** One statement is one transaction, and the lock keeps instances that start together from colliding in it. */
const SCHEMA = `DO $$ BEGIN
  PERFORM pg_advisory_xact_lock(hashtext('articles schema'));
  CREATE TABLE IF NOT EXISTS articles (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    title text NOT NULL,
    body text NOT NULL,
    author text NOT NULL,
    revision integer NOT NULL DEFAULT 1,
    "updatedAt" timestamptz NOT NULL DEFAULT now()
  );
END $$`;

let opened: Promise<Database> | undefined;

export function openDatabase(): Promise<Database> {
  opened ??= connect().then(async (database) => {
    await database.query(SCHEMA);
    return database;
  });
  return opened;
}

export async function closeDatabase(): Promise<void> {
  await (await opened)?.end();
}

async function connect(): Promise<Database> {
  if (config.DATABASE_URL === undefined) {
    const { PGlite } = await import("@electric-sql/pglite");
    const embedded = await PGlite.create(config.DATA_DIR);
    return { query: (sql, values) => embedded.query(sql, values), end: () => embedded.close() };
  }
  const { Pool } = await import("pg");
  const pool = new Pool({ connectionString: config.DATABASE_URL, connectionTimeoutMillis: 3000, query_timeout: 5000 });
  // Unheard, the loss of an idle connection would end the process. The error holds the client, so it is not logged whole.
  return pool.on("error", ({ message }) => log.warn({ reason: message }, "lost a database connection"));
}

/** Runs one statement, in a span under the request's. Health checks have no span, and get none here. */
export async function query<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
  const attributes = { "db.system.name": "postgresql", "db.query.text": sql };
  const span =
    trace.getActiveSpan() &&
    trace.getTracer("articles").startSpan(sql.replace(/\s.*/s, ""), { kind: SpanKind.CLIENT, attributes });
  try {
    return (await (await openDatabase()).query(sql, values)).rows as Row[];
  } catch (error) {
    span?.setStatus({ code: SpanStatusCode.ERROR });
    throw error;
  } finally {
    span?.end();
  }
}
