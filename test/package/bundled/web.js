import { makeApi, probe } from "./portable.js";

makeApi().then(async (api) => console.log(JSON.stringify(await probe("http://localhost", api.fetch))));
