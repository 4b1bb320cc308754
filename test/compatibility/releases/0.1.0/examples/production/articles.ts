import { z } from "zod";
import { type Context, type Group, patchOf, problem } from "zornica";
import type { User } from "./auth.js";
import { query } from "./database.js";

const Text = z.string().refine((text) => !text.includes("\0"), "PostgreSQL cannot store a NUL character.");
const NewArticle = z.object({ title: Text.min(1).max(200), body: Text.max(100_000) }).meta({ id: "NewArticle" });
const Id = z.int32().positive();
const Article = NewArticle.extend({ id: Id, author: z.string(), updatedAt: z.date() }).meta({ id: "Article" });
const ById = z.object({ id: Id });
const Tagged = z.object({ ETag: z.string() });

type Row = z.output<typeof Article> & { revision: number };

const etagOf = ({ revision }: Row): string => `"r${revision}"`;
const lostRace = () => problem(412, "The article has just been changed. Read it again.");

async function find(id: number): Promise<Row> {
  const [article] = await query<Row>("SELECT * FROM articles WHERE id = $1", id);
  if (!article) throw problem(404, "No such article");
  return article;
}

/** The revision that the client has seen. A write must name it too, since another instance may get in between. */
async function revisionToChange(id: number, ctx: Context): Promise<number> {
  const article = await find(id);
  if (ctx.header("if-match") === undefined) throw problem(428, "Send the article's ETag in If-Match.");
  ctx.checkPreconditions({ etag: etagOf(article) });
  return article.revision;
}

export function addArticles(api: Group<object, User | undefined, "">): void {
  const articles = api.group("/articles", { tags: ["Articles"], security: true });
  const editors = { roles: ["editor", "admin"] };

  articles.get(
    "/",
    {
      operationId: "listArticles",
      summary: "List articles, oldest first",
      input: { query: z.object({ limit: z.int().min(1).max(100).default(20), after: Id.optional() }) },
      output: z.object({
        items: z.array(Article),
        next: z.url().optional().describe("The next page, if there is one."),
      }),
    },
    // Paging by id, unlike by offset, skips and repeats nothing when articles come and go between pages.
    async ({ query: { limit, after = 0 } }, ctx) => {
      const rows = await query<Row>("SELECT * FROM articles WHERE id > $1 ORDER BY id LIMIT $2", after, limit + 1);
      const items = rows.slice(0, limit);
      const next = rows.length > limit ? `${ctx.baseUrl}/articles?limit=${limit}&after=${items.at(-1)?.id}` : undefined;
      return { items, next };
    },
  );

  const getArticle = articles.get(
    "/{id}",
    {
      operationId: "getArticle",
      summary: "Get an article",
      input: { path: ById },
      output: Article,
      errors: [404],
      conditional: true,
    },
    async ({ path }, ctx) => {
      const article = await find(path.id);
      ctx.checkPreconditions({ etag: etagOf(article) });
      return article;
    },
  );

  articles.post(
    "/",
    {
      operationId: "createArticle",
      summary: "Create an article",
      security: editors,
      input: { body: NewArticle },
      output: { status: 201, headers: Tagged.extend({ Location: z.string() }), body: Article },
    },
    async ({ body }, ctx) => {
      const sql = "INSERT INTO articles (title, body, author) VALUES ($1, $2, $3) RETURNING *";
      const [article] = (await query<Row>(sql, body.title, body.body, ctx.principal.id)) as [Row];
      const Location = ctx.baseUrl + getArticle.url({ path: { id: article.id } });
      return { headers: { Location, ETag: etagOf(article) }, body: article };
    },
  );

  articles.patch(
    "/{id}",
    {
      operationId: "updateArticle",
      summary: "Change an article that has not changed since you read it",
      security: editors,
      input: { path: ById, body: patchOf(NewArticle) },
      output: { headers: Tagged, body: Article },
      errors: [404, 428],
      conditional: true,
    },
    async ({ path, body }, ctx) => {
      const sql = `UPDATE articles
        SET title = coalesce($3, title), body = coalesce($4, body), revision = revision + 1, "updatedAt" = now()
        WHERE id = $1 AND revision = $2 RETURNING *`;
      const revision = await revisionToChange(path.id, ctx);
      const [article] = await query<Row>(sql, path.id, revision, body.title ?? null, body.body ?? null);
      if (!article) throw lostRace();
      return { headers: { ETag: etagOf(article) }, body: article };
    },
  );

  articles.delete(
    "/{id}",
    {
      operationId: "deleteArticle",
      summary: "Delete an article that has not changed since you read it",
      security: { roles: ["admin"] },
      input: { path: ById },
      errors: [404, 428],
      conditional: true,
    },
    async ({ path }, ctx) => {
      const sql = "DELETE FROM articles WHERE id = $1 AND revision = $2 RETURNING id";
      const deleted = await query(sql, path.id, await revisionToChange(path.id, ctx));
      if (deleted.length === 0) throw lostRace();
    },
  );
}
