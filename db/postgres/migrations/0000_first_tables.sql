CREATE TABLE "accounts" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"email" text COLLATE "C",
	"email_key" text COLLATE "C",
	"password_hash" text COLLATE "C",
	"external_id" text COLLATE "C",
	"banned_at" bigint,
	"pardoned_at" bigint,
	"erased_at" bigint,
	"customer" text COLLATE "C",
	"customer_email" text COLLATE "C",
	"payment_method" text COLLATE "C",
	"card_brand" text COLLATE "C",
	"card_last4" text COLLATE "C",
	"balance" bigint DEFAULT 0 NOT NULL,
	"synced_at" bigint,
	"created_at" bigint NOT NULL,
	CONSTRAINT "accounts_external_id_unique" UNIQUE("external_id"),
	CONSTRAINT "accounts_customer_unique" UNIQUE("customer")
);
--> statement-breakpoint
CREATE TABLE "api_keys" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"name" text COLLATE "C" NOT NULL,
	"scope" text COLLATE "C" NOT NULL,
	"hash" text COLLATE "C" NOT NULL,
	"ending" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"last_used_at" bigint,
	"revoked_at" bigint,
	CONSTRAINT "api_keys_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "attempts" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"type" text COLLATE "C" NOT NULL,
	"email" text COLLATE "C" NOT NULL,
	"by_api" boolean DEFAULT false NOT NULL,
	"device_id" text COLLATE "C",
	"ip" text COLLATE "C",
	"user_agent" text COLLATE "C",
	"radar_session" text COLLATE "C",
	"radar_session_state" text COLLATE "C" NOT NULL,
	"evaluation" text COLLATE "C",
	"evaluation_api" text COLLATE "C" DEFAULT 'customer_evaluations' NOT NULL,
	"evaluated_customer" text COLLATE "C",
	"evaluated_at" bigint,
	"score" double precision,
	"risk_level" text COLLATE "C",
	"unscored_reason" text COLLATE "C",
	"decision" text COLLATE "C",
	"policy_decision" text COLLATE "C",
	"policy_version" bigint,
	"evidence" text COLLATE "C",
	"circumstances" text COLLATE "C",
	"explanation" text COLLATE "C" NOT NULL,
	"on_pass" text COLLATE "C",
	"case_id" text COLLATE "C",
	"outcome" text COLLATE "C",
	"failure_reason" text COLLATE "C",
	"restricted" boolean DEFAULT false NOT NULL,
	"outcome_at" bigint,
	"reported_at" bigint,
	"created_at" bigint NOT NULL,
	CONSTRAINT "scored_or_explained" CHECK ((risk_level is null) <> (unscored_reason is null))
);
--> statement-breakpoint
CREATE TABLE "audit" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"actor" text COLLATE "C" NOT NULL,
	"action" text COLLATE "C" NOT NULL,
	"subject" text COLLATE "C" NOT NULL,
	"account_id" text COLLATE "C",
	"before" text COLLATE "C",
	"after" text COLLATE "C",
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "backtest_changes" (
	"backtest_id" text COLLATE "C" NOT NULL,
	"id" text COLLATE "C" NOT NULL,
	"before" text COLLATE "C" NOT NULL,
	"after" text COLLATE "C" NOT NULL,
	"verdict" text COLLATE "C",
	"explanation" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	CONSTRAINT "backtest_changes_backtest_id_id_pk" PRIMARY KEY("backtest_id","id")
);
--> statement-breakpoint
CREATE TABLE "backtests" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"body" text COLLATE "C" NOT NULL,
	"base_version" bigint NOT NULL,
	"author" text COLLATE "C" NOT NULL,
	"total" bigint NOT NULL,
	"done" bigint DEFAULT 0 NOT NULL,
	"cursor" text COLLATE "C",
	"tally" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"ended_at" bigint
);
--> statement-breakpoint
CREATE TABLE "call_packs" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"first_subject" text COLLATE "C" NOT NULL,
	"last_subject" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"body" "bytea" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "case_notes" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"case_id" text COLLATE "C" NOT NULL,
	"author" text COLLATE "C" NOT NULL,
	"text" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "cases" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"status" text COLLATE "C" NOT NULL,
	"risk_level" text COLLATE "C",
	"summary" text COLLATE "C" NOT NULL,
	"severity" bigint DEFAULT 1 NOT NULL,
	"findings" text COLLATE "C" DEFAULT '[]' NOT NULL,
	"basis" text COLLATE "C" DEFAULT '[]' NOT NULL,
	"created_at" bigint NOT NULL,
	"updated_at" bigint NOT NULL,
	"amount" bigint,
	"currency" text COLLATE "C",
	"priority" bigint DEFAULT 0 NOT NULL,
	"assignee" text COLLATE "C",
	"effects" text COLLATE "C",
	"verdict" text COLLATE "C",
	"note" text COLLATE "C",
	"resolved_by" text COLLATE "C",
	"resolved_at" bigint
);
--> statement-breakpoint
CREATE TABLE "challenges" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"attempt_id" text COLLATE "C" NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"device_id" text COLLATE "C" NOT NULL,
	"password_hash" text COLLATE "C",
	"sends" bigint NOT NULL,
	"tries" bigint NOT NULL,
	"created_at" bigint NOT NULL,
	"expires_at" bigint NOT NULL,
	"closed_at" bigint,
	CONSTRAINT "challenges_attempt_id_unique" UNIQUE("attempt_id")
);
--> statement-breakpoint
CREATE TABLE "deliveries" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"type" text COLLATE "C" NOT NULL,
	"body" text COLLATE "C" NOT NULL,
	"tries" bigint DEFAULT 0 NOT NULL,
	"result" text COLLATE "C",
	"tried_at" bigint,
	"delivered_at" bigint,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "early_invoices" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"subscription" text COLLATE "C" NOT NULL,
	"period_start" bigint NOT NULL,
	"state" text COLLATE "C" NOT NULL,
	"error" text COLLATE "C",
	"ordered_by" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "idempotency_keys" (
	"api_key_id" text COLLATE "C" NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	"fingerprint" text COLLATE "C" NOT NULL,
	"resource_id" text COLLATE "C" NOT NULL,
	"lease_until" bigint NOT NULL,
	"reply" text COLLATE "C",
	"created_at" bigint NOT NULL,
	CONSTRAINT "idempotency_keys_api_key_id_key_pk" PRIMARY KEY("api_key_id","key")
);
--> statement-breakpoint
CREATE TABLE "invoices" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"subscription" text COLLATE "C" NOT NULL,
	"state" text COLLATE "C" NOT NULL,
	"total" bigint NOT NULL,
	"amount_due" bigint NOT NULL,
	"currency" text COLLATE "C" NOT NULL,
	"hosted_url" text COLLATE "C",
	"risk_level" text COLLATE "C",
	"created_at" bigint NOT NULL,
	"paid_at" bigint
);
--> statement-breakpoint
CREATE TABLE "jobs" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"subject" text COLLATE "C" NOT NULL,
	"state" text COLLATE "C" NOT NULL,
	"due_at" bigint NOT NULL,
	"lease_token" text COLLATE "C",
	"tries" bigint NOT NULL,
	"last_error" text COLLATE "C",
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "links" (
	"kind" text COLLATE "C" NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"attempt_id" text COLLATE "C",
	"created_at" bigint NOT NULL,
	CONSTRAINT "links_account_id_kind_key_pk" PRIMARY KEY("account_id","kind","key")
);
--> statement-breakpoint
CREATE TABLE "list_entries" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"list" text COLLATE "C" NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"value" text COLLATE "C" NOT NULL,
	"key" text COLLATE "C" NOT NULL,
	"note" text COLLATE "C",
	"author" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"expires_at" bigint
);
--> statement-breakpoint
CREATE TABLE "marks" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"subject" text COLLATE "C",
	"created_at" bigint NOT NULL,
	"ended_at" bigint
);
--> statement-breakpoint
CREATE TABLE "meta" (
	"key" text COLLATE "C" PRIMARY KEY NOT NULL,
	"value" text COLLATE "C" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "operators" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"email" text COLLATE "C" NOT NULL,
	"email_key" text COLLATE "C" NOT NULL,
	"password_hash" text COLLATE "C" NOT NULL,
	"role" text COLLATE "C" NOT NULL,
	"invite_expires_at" bigint,
	"totp_seed" text COLLATE "C",
	"totp_step" bigint,
	"recovery_codes" text COLLATE "C",
	"created_at" bigint NOT NULL,
	CONSTRAINT "operators_email_key_unique" UNIQUE("email_key"),
	CONSTRAINT "known_role" CHECK (role in ('admin', 'reviewer'))
);
--> statement-breakpoint
CREATE TABLE "password_resets" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL,
	"expires_at" bigint NOT NULL,
	"closed_at" bigint,
	"used_on_device" text COLLATE "C"
);
--> statement-breakpoint
CREATE TABLE "payment_evaluations" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"evaluation" text COLLATE "C" NOT NULL,
	"payer" text COLLATE "C",
	"amount" bigint NOT NULL,
	"currency" text COLLATE "C" NOT NULL,
	"request" text COLLATE "C" NOT NULL,
	"reply" text COLLATE "C" NOT NULL,
	"asked_by" text COLLATE "C" NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "policies" (
	"version" bigint PRIMARY KEY NOT NULL,
	"body" text COLLATE "C" NOT NULL,
	"author" text COLLATE "C" NOT NULL,
	"note" text COLLATE "C",
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "prepayments" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"state" text COLLATE "C" NOT NULL,
	"customer" text COLLATE "C" NOT NULL,
	"amount" bigint NOT NULL,
	"currency" text COLLATE "C" NOT NULL,
	"payment_method" text COLLATE "C" NOT NULL,
	"radar_session" text COLLATE "C",
	"payment_intent" text COLLATE "C",
	"covers_from" bigint NOT NULL,
	"created_at" bigint NOT NULL,
	"paid_at" bigint,
	"credited_at" bigint,
	CONSTRAINT "prepayments_payment_intent_unique" UNIQUE("payment_intent")
);
--> statement-breakpoint
CREATE TABLE "restrictions" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"kind" text COLLATE "C" NOT NULL,
	"source" text COLLATE "C" NOT NULL,
	"subject" text COLLATE "C" NOT NULL,
	"reason" text COLLATE "C" NOT NULL,
	"amount" bigint,
	"currency" text COLLATE "C",
	"scan_id" text COLLATE "C",
	"case_id" text COLLATE "C",
	"created_at" bigint NOT NULL,
	"lifted_at" bigint,
	"lift_reason" text COLLATE "C",
	"imposed_by" text COLLATE "C",
	"lifted_by" text COLLATE "C"
);
--> statement-breakpoint
CREATE TABLE "runs" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"trigger" text COLLATE "C" NOT NULL,
	"state" text COLLATE "C" NOT NULL,
	"cursor" text COLLATE "C",
	"continues" text COLLATE "C",
	"stop_asked_at" bigint,
	"lease_token" text COLLATE "C",
	"lease_until" bigint NOT NULL,
	"evaluated" bigint DEFAULT 0 NOT NULL,
	"unchanged" bigint DEFAULT 0 NOT NULL,
	"skipped" bigint DEFAULT 0 NOT NULL,
	"failed" bigint DEFAULT 0 NOT NULL,
	"error" text COLLATE "C",
	"created_at" bigint NOT NULL,
	"ended_at" bigint
);
--> statement-breakpoint
CREATE TABLE "scans" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"run_id" text COLLATE "C",
	"account_id" text COLLATE "C" NOT NULL,
	"subscription" text COLLATE "C" NOT NULL,
	"customer" text COLLATE "C" NOT NULL,
	"period_end" bigint,
	"status" text COLLATE "C" NOT NULL,
	"reason" text COLLATE "C",
	"amount" bigint,
	"currency" text COLLATE "C",
	"stands_in" boolean DEFAULT false NOT NULL,
	"payment_method" text COLLATE "C",
	"card_brand" text COLLATE "C",
	"card_last4" text COLLATE "C",
	"evaluation" text COLLATE "C",
	"evaluated_at" bigint,
	"risk_level" text COLLATE "C",
	"evidence" text COLLATE "C",
	"policy_version" bigint,
	"case_id" text COLLATE "C",
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "sessions" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"token_hash" text COLLATE "C" NOT NULL,
	"account_id" text COLLATE "C",
	"operator_id" text COLLATE "C",
	"device_id" text COLLATE "C" NOT NULL,
	"ip" text COLLATE "C",
	"user_agent" text COLLATE "C",
	"created_at" bigint NOT NULL,
	"expires_at" bigint NOT NULL,
	"ended_at" bigint,
	"awaits_code" boolean DEFAULT false NOT NULL,
	CONSTRAINT "sessions_token_hash_unique" UNIQUE("token_hash"),
	CONSTRAINT "one_holder" CHECK ((account_id is null) <> (operator_id is null))
);
--> statement-breakpoint
CREATE TABLE "stripe_calls" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"subject" text COLLATE "C" NOT NULL,
	"method" text COLLATE "C" NOT NULL,
	"path" text COLLATE "C" NOT NULL,
	"api_version" text COLLATE "C" NOT NULL,
	"request" text COLLATE "C",
	"status" bigint,
	"response" text COLLATE "C",
	"request_id" text COLLATE "C",
	"fault" text COLLATE "C",
	"error" text COLLATE "C",
	"duration_ms" bigint NOT NULL,
	"created_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "subscriptions" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"status" text COLLATE "C" NOT NULL,
	"metered" boolean NOT NULL,
	"currency" text COLLATE "C",
	"meter" text COLLATE "C",
	"unit_amount" text COLLATE "C",
	"period_start" bigint,
	"period_end" bigint,
	"cancel_at_period_end" boolean NOT NULL,
	"payment_method" text COLLATE "C",
	"latest_invoice" text COLLATE "C",
	"last_scan_id" text COLLATE "C",
	"read_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tallies" (
	"day" bigint NOT NULL,
	"measure" text COLLATE "C" NOT NULL,
	"lane" bigint DEFAULT 0 NOT NULL,
	"n" bigint NOT NULL,
	CONSTRAINT "tallies_day_measure_lane_pk" PRIMARY KEY("day","measure","lane")
);
--> statement-breakpoint
CREATE TABLE "throttles" (
	"key" text COLLATE "C" PRIMARY KEY NOT NULL,
	"count" bigint NOT NULL,
	"resets_at" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "usage" (
	"id" text COLLATE "C" PRIMARY KEY NOT NULL,
	"account_id" text COLLATE "C" NOT NULL,
	"free_units" bigint NOT NULL,
	"paid_units" bigint NOT NULL,
	"subscription" text COLLATE "C",
	"jump" boolean NOT NULL,
	"created_at" bigint NOT NULL,
	"batch" text COLLATE "C",
	"reported_at" bigint
);
--> statement-breakpoint
CREATE TABLE "write_keys" (
	"name" text COLLATE "C" PRIMARY KEY NOT NULL,
	"round" bigint NOT NULL,
	"strikes" bigint NOT NULL
);
--> statement-breakpoint
ALTER TABLE "attempts" ADD CONSTRAINT "attempts_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "attempts" ADD CONSTRAINT "attempts_case_id_cases_id_fk" FOREIGN KEY ("case_id") REFERENCES "public"."cases"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "backtest_changes" ADD CONSTRAINT "backtest_changes_backtest_id_backtests_id_fk" FOREIGN KEY ("backtest_id") REFERENCES "public"."backtests"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "case_notes" ADD CONSTRAINT "case_notes_case_id_cases_id_fk" FOREIGN KEY ("case_id") REFERENCES "public"."cases"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "cases" ADD CONSTRAINT "cases_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "challenges" ADD CONSTRAINT "challenges_attempt_id_attempts_id_fk" FOREIGN KEY ("attempt_id") REFERENCES "public"."attempts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "challenges" ADD CONSTRAINT "challenges_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "early_invoices" ADD CONSTRAINT "early_invoices_subscription_subscriptions_id_fk" FOREIGN KEY ("subscription") REFERENCES "public"."subscriptions"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "idempotency_keys" ADD CONSTRAINT "idempotency_keys_api_key_id_api_keys_id_fk" FOREIGN KEY ("api_key_id") REFERENCES "public"."api_keys"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "invoices" ADD CONSTRAINT "invoices_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "links" ADD CONSTRAINT "links_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "marks" ADD CONSTRAINT "marks_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "password_resets" ADD CONSTRAINT "password_resets_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "prepayments" ADD CONSTRAINT "prepayments_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "restrictions" ADD CONSTRAINT "restrictions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "restrictions" ADD CONSTRAINT "restrictions_case_id_cases_id_fk" FOREIGN KEY ("case_id") REFERENCES "public"."cases"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "scans" ADD CONSTRAINT "scans_run_id_runs_id_fk" FOREIGN KEY ("run_id") REFERENCES "public"."runs"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "scans" ADD CONSTRAINT "scans_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "scans" ADD CONSTRAINT "scans_case_id_cases_id_fk" FOREIGN KEY ("case_id") REFERENCES "public"."cases"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_operator_id_operators_id_fk" FOREIGN KEY ("operator_id") REFERENCES "public"."operators"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "subscriptions" ADD CONSTRAINT "subscriptions_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "usage" ADD CONSTRAINT "usage_account_id_accounts_id_fk" FOREIGN KEY ("account_id") REFERENCES "public"."accounts"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "usage" ADD CONSTRAINT "usage_subscription_subscriptions_id_fk" FOREIGN KEY ("subscription") REFERENCES "public"."subscriptions"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "one_account_per_email" ON "accounts" USING btree ("kind","email_key") WHERE kind <> 'scan';--> statement-breakpoint
CREATE INDEX "accounts_by_email" ON "accounts" USING btree ("email_key");--> statement-breakpoint
CREATE INDEX "accounts_by_time" ON "accounts" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "attempts_by_time" ON "attempts" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "attempts_by_account" ON "attempts" USING btree ("account_id","created_at","id");--> statement-breakpoint
CREATE INDEX "attempts_by_case" ON "attempts" USING btree ("case_id","created_at","id") WHERE case_id is not null;--> statement-breakpoint
CREATE INDEX "attempts_by_device" ON "attempts" USING btree ("device_id","account_id","created_at") WHERE decision is not null;--> statement-breakpoint
CREATE INDEX "attempts_by_ip" ON "attempts" USING btree ("ip","created_at","id");--> statement-breakpoint
CREATE INDEX "attempts_by_evaluation" ON "attempts" USING btree ("evaluation");--> statement-breakpoint
CREATE INDEX "audit_by_time" ON "audit" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "audit_by_subject" ON "audit" USING btree ("subject","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_by_actor" ON "audit" USING btree ("actor","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_by_account" ON "audit" USING btree ("account_id","created_at","id");--> statement-breakpoint
CREATE INDEX "changes_by_time" ON "backtest_changes" USING btree ("backtest_id","created_at","id");--> statement-breakpoint
CREATE INDEX "packs_by_subject" ON "call_packs" USING btree ("last_subject","first_subject");--> statement-breakpoint
CREATE INDEX "notes_by_case" ON "case_notes" USING btree ("case_id");--> statement-breakpoint
CREATE UNIQUE INDEX "one_open_case" ON "cases" USING btree ("account_id","kind") WHERE status = 'open';--> statement-breakpoint
CREATE INDEX "cases_by_time" ON "cases" USING btree ("status","created_at","id");--> statement-breakpoint
CREATE INDEX "queue" ON "cases" USING btree ("status","priority","id");--> statement-breakpoint
CREATE INDEX "cases_by_account" ON "cases" USING btree ("account_id","created_at","id");--> statement-breakpoint
CREATE INDEX "all_cases_by_time" ON "cases" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "challenges_by_device" ON "challenges" USING btree ("device_id","created_at","id");--> statement-breakpoint
CREATE INDEX "open_challenges" ON "challenges" USING btree ("account_id") WHERE closed_at is null;--> statement-breakpoint
CREATE INDEX "deliveries_by_time" ON "deliveries" USING btree ("created_at","id");--> statement-breakpoint
CREATE UNIQUE INDEX "one_early_invoice" ON "early_invoices" USING btree ("subscription","period_start") WHERE state <> 'failed';--> statement-breakpoint
CREATE INDEX "early_invoices_by_subscription" ON "early_invoices" USING btree ("subscription");--> statement-breakpoint
CREATE INDEX "idempotency_keys_by_time" ON "idempotency_keys" USING btree ("created_at");--> statement-breakpoint
CREATE INDEX "invoices_by_account" ON "invoices" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "invoices_by_level" ON "invoices" USING btree ("risk_level","state") WHERE risk_level is not null;--> statement-breakpoint
CREATE INDEX "jobs_due" ON "jobs" USING btree ("state","kind","due_at");--> statement-breakpoint
CREATE INDEX "jobs_by_subject" ON "jobs" USING btree ("subject");--> statement-breakpoint
CREATE INDEX "links_by_key" ON "links" USING btree ("kind","key","created_at");--> statement-breakpoint
CREATE INDEX "links_by_account" ON "links" USING btree ("account_id","kind","created_at");--> statement-breakpoint
CREATE UNIQUE INDEX "one_entry" ON "list_entries" USING btree ("value","list","kind");--> statement-breakpoint
CREATE INDEX "entries_by_key" ON "list_entries" USING btree ("key");--> statement-breakpoint
CREATE INDEX "entries_by_time" ON "list_entries" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "marks_by_account" ON "marks" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "resets_by_account" ON "password_resets" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "payment_evaluations_by_time" ON "payment_evaluations" USING btree ("created_at","id");--> statement-breakpoint
CREATE UNIQUE INDEX "one_pending_prepayment" ON "prepayments" USING btree ("account_id") WHERE state = 'pending';--> statement-breakpoint
CREATE INDEX "prepayments_by_account" ON "prepayments" USING btree ("account_id","paid_at");--> statement-breakpoint
CREATE UNIQUE INDEX "one_restriction" ON "restrictions" USING btree ("account_id","source","subject") WHERE lifted_at is null;--> statement-breakpoint
CREATE INDEX "restrictions_by_account" ON "restrictions" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "restrictions_in_force" ON "restrictions" USING btree ("source","kind","created_at") WHERE lifted_at is null;--> statement-breakpoint
CREATE UNIQUE INDEX "one_run_at_a_time" ON "runs" USING btree ("state") WHERE state = 'running';--> statement-breakpoint
CREATE INDEX "runs_by_time" ON "runs" USING btree ("created_at","id");--> statement-breakpoint
CREATE UNIQUE INDEX "one_scan_per_run" ON "scans" USING btree ("run_id","subscription");--> statement-breakpoint
CREATE INDEX "scans_by_time" ON "scans" USING btree ("created_at","id");--> statement-breakpoint
CREATE INDEX "scans_by_run" ON "scans" USING btree ("run_id","created_at","id");--> statement-breakpoint
CREATE INDEX "scans_by_account" ON "scans" USING btree ("account_id","created_at","id");--> statement-breakpoint
CREATE INDEX "scans_by_subscription" ON "scans" USING btree ("subscription","created_at","id");--> statement-breakpoint
CREATE INDEX "scans_by_case" ON "scans" USING btree ("case_id","created_at","id") WHERE case_id is not null;--> statement-breakpoint
CREATE INDEX "sessions_by_account" ON "sessions" USING btree ("account_id","device_id");--> statement-breakpoint
CREATE INDEX "open_sessions" ON "sessions" USING btree ("account_id","expires_at") WHERE ended_at is null;--> statement-breakpoint
CREATE INDEX "sessions_by_operator" ON "sessions" USING btree ("operator_id","device_id") WHERE operator_id is not null;--> statement-breakpoint
CREATE INDEX "stripe_calls_by_subject" ON "stripe_calls" USING btree ("subject");--> statement-breakpoint
CREATE INDEX "stripe_calls_by_path" ON "stripe_calls" USING btree ("path","id");--> statement-breakpoint
CREATE INDEX "subscriptions_by_account" ON "subscriptions" USING btree ("account_id");--> statement-breakpoint
CREATE INDEX "throttles_by_reset" ON "throttles" USING btree ("resets_at");--> statement-breakpoint
CREATE INDEX "usage_by_account" ON "usage" USING btree ("account_id","created_at");--> statement-breakpoint
CREATE INDEX "unreported_usage" ON "usage" USING btree ("subscription") WHERE reported_at is null;