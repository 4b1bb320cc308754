// The baseline checks nothing and filters nothing: its records hold no secret to begin with.
import { findUser, placeOrder, publicUsers } from "./domain.js";
import { listenPlain, reply } from "./plain.js";

export const listen = () =>
  listenPlain({
    lookup: (res, id, query) => reply(res, 200, findUser(publicUsers, id, query)),
    list: (res) => reply(res, 200, publicUsers),
    create: (res, order) => reply(res, 200, placeOrder(order)),
  });
