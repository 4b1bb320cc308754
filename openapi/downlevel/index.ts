export { deprecationWarnings } from "./deprecations.js";
