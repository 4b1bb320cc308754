import { z } from "zod";
import { createApi } from "zornica";

/** An API of its own, which does not know where it will be mounted. */
export const billing = createApi({ title: "Billing", version: "1.0.0" });

const Invoice = z.object({ month: z.iso.date(), cents: z.int() }).meta({ id: "Invoice" });

billing.get("/invoices", { output: z.array(Invoice) }, () => [{ month: "2026-01-01", cents: 4900 }]);
