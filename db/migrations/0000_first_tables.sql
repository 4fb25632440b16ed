CREATE TABLE `api_keys` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`scope` text NOT NULL,
	`hash` text NOT NULL,
	`ending` text NOT NULL,
	`created_at` integer NOT NULL,
	`last_used_at` integer,
	`revoked_at` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `api_keys_hash_unique` ON `api_keys` (`hash`);--> statement-breakpoint
CREATE TABLE `deliveries` (
	`id` text PRIMARY KEY NOT NULL,
	`type` text NOT NULL,
	`body` text NOT NULL,
	`tries` integer DEFAULT 0 NOT NULL,
	`result` text,
	`tried_at` integer,
	`delivered_at` integer,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `deliveries_by_time` ON `deliveries` (`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `idempotency_keys` (
	`api_key_id` text NOT NULL,
	`key` text NOT NULL,
	`fingerprint` text NOT NULL,
	`resource_id` text NOT NULL,
	`lease_until` integer NOT NULL,
	`reply` text,
	`created_at` integer NOT NULL,
	PRIMARY KEY(`api_key_id`, `key`),
	FOREIGN KEY (`api_key_id`) REFERENCES `api_keys`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `idempotency_keys_by_time` ON `idempotency_keys` (`created_at`);--> statement-breakpoint
CREATE TABLE `payment_evaluations` (
	`id` text PRIMARY KEY NOT NULL,
	`evaluation` text NOT NULL,
	`payer` text,
	`amount` integer NOT NULL,
	`currency` text NOT NULL,
	`request` text NOT NULL,
	`reply` text NOT NULL,
	`asked_by` text NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `payment_evaluations_by_time` ON `payment_evaluations` (`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `attempts` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`type` text NOT NULL,
	`email` text NOT NULL,
	`by_api` integer DEFAULT false NOT NULL,
	`device_id` text,
	`ip` text,
	`user_agent` text,
	`radar_session` text,
	`radar_session_state` text NOT NULL,
	`evaluation` text,
	`evaluation_api` text DEFAULT 'customer_evaluations' NOT NULL,
	`evaluated_customer` text,
	`evaluated_at` integer,
	`score` real,
	`risk_level` text,
	`unscored_reason` text,
	`decision` text,
	`explanation` text NOT NULL,
	`on_pass` text,
	`case_id` text,
	`outcome` text,
	`failure_reason` text,
	`restricted` integer DEFAULT false NOT NULL,
	`outcome_at` integer,
	`reported_at` integer,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`case_id`) REFERENCES `cases`(`id`) ON UPDATE no action ON DELETE no action,
	CONSTRAINT "scored_or_explained" CHECK((risk_level is null) <> (unscored_reason is null))
);
--> statement-breakpoint
CREATE INDEX `attempts_by_time` ON `attempts` (`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `attempts_by_account` ON `attempts` (`account_id`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `attempts_by_case` ON `attempts` (`case_id`,`created_at`,`id`) WHERE case_id is not null;--> statement-breakpoint
CREATE INDEX `devices_let_in` ON `attempts` (`account_id`,`device_id`) WHERE outcome = 'success';--> statement-breakpoint
CREATE INDEX `pending_signals` ON `attempts` (`evaluation`) WHERE unscored_reason = 'pending';--> statement-breakpoint
CREATE TABLE `challenges` (
	`id` text PRIMARY KEY NOT NULL,
	`attempt_id` text NOT NULL,
	`account_id` text NOT NULL,
	`device_id` text NOT NULL,
	`password_hash` text,
	`sends` integer NOT NULL,
	`tries` integer NOT NULL,
	`created_at` integer NOT NULL,
	`expires_at` integer NOT NULL,
	`closed_at` integer,
	FOREIGN KEY (`attempt_id`) REFERENCES `attempts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `challenges_attempt_id_unique` ON `challenges` (`attempt_id`);--> statement-breakpoint
CREATE INDEX `challenges_by_device` ON `challenges` (`device_id`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `open_challenges` ON `challenges` (`account_id`) WHERE closed_at is null;--> statement-breakpoint
CREATE TABLE `early_invoices` (
	`id` text PRIMARY KEY NOT NULL,
	`subscription` text NOT NULL,
	`period_start` integer NOT NULL,
	`state` text NOT NULL,
	`error` text,
	`ordered_by` text NOT NULL,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`subscription`) REFERENCES `subscriptions`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_early_invoice` ON `early_invoices` (`subscription`,`period_start`) WHERE state <> 'failed';--> statement-breakpoint
CREATE INDEX `early_invoices_by_subscription` ON `early_invoices` (`subscription`);--> statement-breakpoint
CREATE TABLE `invoices` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`subscription` text NOT NULL,
	`state` text NOT NULL,
	`total` integer NOT NULL,
	`amount_due` integer NOT NULL,
	`currency` text NOT NULL,
	`hosted_url` text,
	`risk_level` text,
	`created_at` integer NOT NULL,
	`paid_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `invoices_by_account` ON `invoices` (`account_id`,`created_at`);--> statement-breakpoint
CREATE INDEX `invoices_by_level` ON `invoices` (`risk_level`,`state`) WHERE risk_level is not null;--> statement-breakpoint
CREATE TABLE `prepayments` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`state` text NOT NULL,
	`customer` text NOT NULL,
	`amount` integer NOT NULL,
	`currency` text NOT NULL,
	`payment_method` text NOT NULL,
	`radar_session` text,
	`payment_intent` text,
	`covers_from` integer NOT NULL,
	`created_at` integer NOT NULL,
	`paid_at` integer,
	`credited_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `prepayments_payment_intent_unique` ON `prepayments` (`payment_intent`);--> statement-breakpoint
CREATE UNIQUE INDEX `one_pending_prepayment` ON `prepayments` (`account_id`) WHERE state = 'pending';--> statement-breakpoint
CREATE INDEX `prepayments_by_account` ON `prepayments` (`account_id`,`paid_at`);--> statement-breakpoint
CREATE TABLE `subscriptions` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`status` text NOT NULL,
	`metered` integer NOT NULL,
	`currency` text,
	`meter` text,
	`unit_amount` text,
	`period_start` integer,
	`period_end` integer,
	`cancel_at_period_end` integer NOT NULL,
	`payment_method` text,
	`latest_invoice` text,
	`last_scan_id` text,
	`read_at` integer NOT NULL,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `subscriptions_by_account` ON `subscriptions` (`account_id`);--> statement-breakpoint
CREATE TABLE `usage` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`free_units` integer NOT NULL,
	`paid_units` integer NOT NULL,
	`subscription` text,
	`jump` integer NOT NULL,
	`created_at` integer NOT NULL,
	`batch` text,
	`reported_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`subscription`) REFERENCES `subscriptions`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `usage_by_account` ON `usage` (`account_id`,`created_at`);--> statement-breakpoint
CREATE INDEX `unreported_usage` ON `usage` (`subscription`) WHERE reported_at is null;--> statement-breakpoint
CREATE TABLE `cases` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`kind` text NOT NULL,
	`status` text NOT NULL,
	`risk_level` text,
	`summary` text NOT NULL,
	`created_at` integer NOT NULL,
	`updated_at` integer NOT NULL,
	`verdict` text,
	`note` text,
	`resolved_by` text,
	`resolved_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_open_case` ON `cases` (`account_id`,`kind`) WHERE status = 'open';--> statement-breakpoint
CREATE INDEX `cases_by_time` ON `cases` (`status`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `all_cases_by_time` ON `cases` (`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `restrictions` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`kind` text NOT NULL,
	`source` text NOT NULL,
	`subject` text NOT NULL,
	`reason` text NOT NULL,
	`amount` integer,
	`currency` text,
	`scan_id` text,
	`case_id` text,
	`created_at` integer NOT NULL,
	`lifted_at` integer,
	`lift_reason` text,
	`imposed_by` text,
	`lifted_by` text,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`case_id`) REFERENCES `cases`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_restriction` ON `restrictions` (`account_id`,`source`,`subject`) WHERE lifted_at is null;--> statement-breakpoint
CREATE INDEX `restrictions_by_account` ON `restrictions` (`account_id`,`created_at`);--> statement-breakpoint
CREATE INDEX `restrictions_in_force` ON `restrictions` (`source`,`kind`,`created_at`) WHERE lifted_at is null;--> statement-breakpoint
CREATE TABLE `accounts` (
	`id` text PRIMARY KEY NOT NULL,
	`kind` text NOT NULL,
	`email` text,
	`email_key` text,
	`password_hash` text,
	`external_id` text,
	`banned_at` integer,
	`customer` text,
	`customer_email` text,
	`payment_method` text,
	`card_brand` text,
	`card_last4` text,
	`balance` integer DEFAULT 0 NOT NULL,
	`synced_at` integer,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `accounts_external_id_unique` ON `accounts` (`external_id`);--> statement-breakpoint
CREATE UNIQUE INDEX `accounts_customer_unique` ON `accounts` (`customer`);--> statement-breakpoint
CREATE UNIQUE INDEX `one_account_per_email` ON `accounts` (`kind`,`email_key`) WHERE kind <> 'scan';--> statement-breakpoint
CREATE INDEX `accounts_by_email` ON `accounts` (`email_key`);--> statement-breakpoint
CREATE INDEX `accounts_by_time` ON `accounts` (`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `operators` (
	`id` text PRIMARY KEY NOT NULL,
	`email` text NOT NULL,
	`email_key` text NOT NULL,
	`password_hash` text NOT NULL,
	`role` text NOT NULL,
	`created_at` integer NOT NULL,
	CONSTRAINT "known_role" CHECK(role in ('admin', 'reviewer'))
);
--> statement-breakpoint
CREATE UNIQUE INDEX `operators_email_key_unique` ON `operators` (`email_key`);--> statement-breakpoint
CREATE TABLE `password_resets` (
	`id` text PRIMARY KEY NOT NULL,
	`account_id` text NOT NULL,
	`created_at` integer NOT NULL,
	`expires_at` integer NOT NULL,
	`closed_at` integer,
	`used_on_device` text,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE INDEX `resets_by_account` ON `password_resets` (`account_id`);--> statement-breakpoint
CREATE TABLE `sessions` (
	`id` text PRIMARY KEY NOT NULL,
	`token_hash` text NOT NULL,
	`account_id` text,
	`operator_id` text,
	`device_id` text NOT NULL,
	`ip` text,
	`user_agent` text,
	`created_at` integer NOT NULL,
	`expires_at` integer NOT NULL,
	`ended_at` integer,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`operator_id`) REFERENCES `operators`(`id`) ON UPDATE no action ON DELETE no action,
	CONSTRAINT "one_holder" CHECK((account_id is null) <> (operator_id is null))
);
--> statement-breakpoint
CREATE UNIQUE INDEX `sessions_token_hash_unique` ON `sessions` (`token_hash`);--> statement-breakpoint
CREATE INDEX `sessions_by_account` ON `sessions` (`account_id`,`device_id`);--> statement-breakpoint
CREATE INDEX `sessions_by_operator` ON `sessions` (`operator_id`,`device_id`) WHERE operator_id is not null;--> statement-breakpoint
CREATE TABLE `runs` (
	`id` text PRIMARY KEY NOT NULL,
	`trigger` text NOT NULL,
	`state` text NOT NULL,
	`cursor` text,
	`continues` text,
	`stop_asked_at` integer,
	`lease_token` text,
	`lease_until` integer NOT NULL,
	`evaluated` integer DEFAULT 0 NOT NULL,
	`unchanged` integer DEFAULT 0 NOT NULL,
	`skipped` integer DEFAULT 0 NOT NULL,
	`failed` integer DEFAULT 0 NOT NULL,
	`error` text,
	`created_at` integer NOT NULL,
	`ended_at` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_run_at_a_time` ON `runs` (`state`) WHERE state = 'running';--> statement-breakpoint
CREATE INDEX `runs_by_time` ON `runs` (`created_at`,`id`);--> statement-breakpoint
CREATE TABLE `scans` (
	`id` text PRIMARY KEY NOT NULL,
	`run_id` text,
	`account_id` text NOT NULL,
	`subscription` text NOT NULL,
	`customer` text NOT NULL,
	`period_end` integer,
	`status` text NOT NULL,
	`reason` text,
	`amount` integer,
	`currency` text,
	`stands_in` integer DEFAULT false NOT NULL,
	`payment_method` text,
	`card_brand` text,
	`card_last4` text,
	`evaluation` text,
	`evaluated_at` integer,
	`risk_level` text,
	`case_id` text,
	`created_at` integer NOT NULL,
	FOREIGN KEY (`run_id`) REFERENCES `runs`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`account_id`) REFERENCES `accounts`(`id`) ON UPDATE no action ON DELETE no action,
	FOREIGN KEY (`case_id`) REFERENCES `cases`(`id`) ON UPDATE no action ON DELETE no action
);
--> statement-breakpoint
CREATE UNIQUE INDEX `one_scan_per_run` ON `scans` (`run_id`,`subscription`);--> statement-breakpoint
CREATE INDEX `scans_by_time` ON `scans` (`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `scans_by_run` ON `scans` (`run_id`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `scans_by_account` ON `scans` (`account_id`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `scans_by_subscription` ON `scans` (`subscription`,`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `scans_by_case` ON `scans` (`case_id`,`created_at`,`id`) WHERE case_id is not null;--> statement-breakpoint
CREATE TABLE `jobs` (
	`id` text PRIMARY KEY NOT NULL,
	`kind` text NOT NULL,
	`subject` text NOT NULL,
	`state` text NOT NULL,
	`due_at` integer NOT NULL,
	`lease_token` text,
	`tries` integer NOT NULL,
	`last_error` text,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `jobs_due` ON `jobs` (`state`,`kind`,`due_at`);--> statement-breakpoint
CREATE INDEX `jobs_by_subject` ON `jobs` (`subject`);--> statement-breakpoint
CREATE TABLE `meta` (
	`key` text PRIMARY KEY NOT NULL,
	`value` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `stripe_calls` (
	`id` text PRIMARY KEY NOT NULL,
	`subject` text NOT NULL,
	`method` text NOT NULL,
	`path` text NOT NULL,
	`api_version` text NOT NULL,
	`request` text,
	`status` integer,
	`response` text,
	`request_id` text,
	`fault` text,
	`error` text,
	`duration_ms` integer NOT NULL,
	`created_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `stripe_calls_by_subject` ON `stripe_calls` (`subject`);--> statement-breakpoint
CREATE INDEX `stripe_calls_by_path` ON `stripe_calls` (`path`,`id`);--> statement-breakpoint
CREATE TABLE `throttles` (
	`key` text PRIMARY KEY NOT NULL,
	`count` integer NOT NULL,
	`resets_at` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `throttles_by_reset` ON `throttles` (`resets_at`);--> statement-breakpoint
CREATE TABLE `write_keys` (
	`name` text PRIMARY KEY NOT NULL,
	`round` integer NOT NULL,
	`strikes` integer NOT NULL
);
