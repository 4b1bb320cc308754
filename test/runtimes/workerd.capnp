using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = .worker)],
  sockets = [(name = "http", http = (), service = "main")],
);

# The date is from before workerd turned on Node compatibility and code generation at start-up by default.
const worker :Workerd.Worker = (
  modules = [(name = "bundle.js", esModule = embed "bundle.js")],
  bindings = [(name = "GREETING", text = "hello")],
  compatibilityDate = "2025-05-01",
);
