CREATE TABLE "packed_requests" (
	"request_id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"subject" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
CREATE INDEX "attempts_by_radar_session" ON "attempts" USING btree ("radar_session") WHERE radar_session is not null;--> statement-breakpoint
CREATE INDEX "open_cases_by_ring" ON "cases" USING btree ("status","ring_id","created_at") WHERE ring_id is not null and status = 'open';--> statement-breakpoint
CREATE INDEX "disputes_by_charge" ON "disputes" USING btree ("charge");--> statement-breakpoint
CREATE INDEX "payment_evaluations_by_evaluation" ON "payment_evaluations" USING btree ("evaluation");--> statement-breakpoint
CREATE INDEX "payment_evaluations_by_payer" ON "payment_evaluations" USING btree ("payer");--> statement-breakpoint
CREATE INDEX "prepayments_by_time" ON "prepayments" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "levels_by_run" ON "scans" USING btree ("run_id","status","risk_level");--> statement-breakpoint
CREATE INDEX "scans_by_evaluation" ON "scans" USING btree ("evaluation") WHERE evaluation is not null;--> statement-breakpoint
CREATE INDEX "scans_by_method" ON "scans" USING btree ("payment_method","account_id") WHERE payment_method is not null;--> statement-breakpoint
CREATE INDEX "stripe_calls_by_request" ON "stripe_calls" USING btree ("request_id") WHERE request_id is not null;
--> statement-breakpoint
-- What db/email-index.ts searches: the three characters that begin at each place of an address, in hex.
-- Its cost keeps the planner from ever working it out for each row.
CREATE FUNCTION "email_pieces"("email_key" text, "email" text) RETURNS tsvector
LANGUAGE sql IMMUTABLE COST 10000 RETURN (
	SELECT array_to_tsvector(array_agg(encode(convert_to(substr(whole, place, 3), 'UTF8'), 'hex')))
	FROM lower(concat_ws(' ', "email_key", nullif(lower("email" COLLATE "C"), "email_key")) COLLATE "C") AS whole,
		generate_series(1, length(whole)) AS place
);
--> statement-breakpoint
-- Every search reads the list of pending entries, and one sign-up must file them all, so it is kept short.
CREATE INDEX "accounts_by_email_pieces" ON "accounts" USING gin ("email_pieces"("email_key", "email")) WITH (gin_pending_list_limit = 64);
--> statement-breakpoint
-- It takes a query as SQLite's table of this name does.
CREATE FUNCTION "email_index"("query" text) RETURNS TABLE ("id" text, "email_key" text, "email" text)
LANGUAGE sql STABLE AS $$
	SELECT "id", "email_key", "email" FROM "accounts"
	WHERE "email_pieces"("email_key", "email") @@ replace(replace(replace("query", 'AND', '&'), 'OR', '|'), '*', ':*')::tsquery
$$;
