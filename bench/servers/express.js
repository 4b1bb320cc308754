import { createServer } from "node:http";
import express from "express";
import { findUser, placeOrder, users } from "./domain.js";
import { listenNode } from "./listen.js";
import { Order, Receipt, textLookup, User, Users } from "./schemas.js";

const refuse = (res, { issues }) => res.status(422).json({ issues });

// No other server hashes its responses.
const app = express().disable("etag");
app.get("/users/:id", (req, res) => {
  const path = textLookup.path.safeParse(req.params);
  const query = textLookup.query.safeParse(req.query);
  if (path.error || query.error) refuse(res, path.error ?? query.error);
  else res.json(User.parse(findUser(users, path.data.id, query.data)));
});
app.get("/users", (_req, res) => res.json(Users.parse(users)));
app.post("/orders", express.json(), (req, res) => {
  const { data, error } = Order.safeParse(req.body);
  if (error) refuse(res, error);
  else res.json(Receipt.parse(placeOrder(data)));
});

export const listen = () => listenNode(createServer(app));
