export { type ConformanceCase, type ConformanceHost, conformanceCases } from "./conformance/index.js";
export { ContractError } from "./contract-error.js";
export { createTestClient, type TestClientOptions } from "./create-test-client.js";
