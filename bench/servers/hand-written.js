import { z } from "zod";
import { findUser, placeOrder, users } from "./domain.js";
import { listenPlain, reply } from "./plain.js";
import * as schemas from "./schemas.js";

const Lookup = z.compile(z.object(schemas.typedLookup));
const User = z.compile(schemas.User);
const Users = z.compile(schemas.Users);
const Order = z.compile(schemas.Order);
const Receipt = z.compile(schemas.Receipt);

const refuse = (res, { issues }) => reply(res, 422, { issues });

export const listen = () =>
  listenPlain({
    lookup(res, id, query) {
      const { data, error } = Lookup.safeParse({ path: { id }, query });
      if (error) refuse(res, error);
      else reply(res, 200, User.parse(findUser(users, data.path.id, data.query)));
    },
    list: (res) => reply(res, 200, Users.parse(users)),
    create(res, order) {
      const { data, error } = Order.safeParse(order);
      if (error) refuse(res, error);
      else reply(res, 200, Receipt.parse(placeOrder(data)));
    },
  });
