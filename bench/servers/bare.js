// The baseline checks nothing and filters nothing: its records hold no secret to begin with.
import { findUser, placeOrder, publicUsers } from "./domain.js";
import { listenPlain, reply } from "./plain.js";

export const bareHandlers = (send) => ({
  lookup: (res, id, query) => send(res, 200, findUser(publicUsers, id, query)),
  list: (res) => send(res, 200, publicUsers),
  create: (res, order) => send(res, 200, placeOrder(order)),
});

export const listen = () => listenPlain(bareHandlers(reply));
