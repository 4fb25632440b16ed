CREATE TABLE `packed_requests` (
	`request_id` text PRIMARY KEY NOT NULL,
	`subject` text NOT NULL
) WITHOUT ROWID;
--> statement-breakpoint
CREATE INDEX `payment_evaluations_by_evaluation` ON `payment_evaluations` (`evaluation`);--> statement-breakpoint
CREATE INDEX `payment_evaluations_by_payer` ON `payment_evaluations` (`payer`);--> statement-breakpoint
CREATE INDEX `attempts_by_radar_session` ON `attempts` (`radar_session`) WHERE radar_session is not null;--> statement-breakpoint
CREATE INDEX `disputes_by_charge` ON `disputes` (`charge`);--> statement-breakpoint
CREATE INDEX `prepayments_by_time` ON `prepayments` (`created_at`,`id`);--> statement-breakpoint
CREATE INDEX `open_cases_by_ring` ON `cases` (`status`,`ring_id`,`created_at`) WHERE ring_id is not null and status = 'open';--> statement-breakpoint
CREATE INDEX `levels_by_run` ON `scans` (`run_id`,`status`,`risk_level`);--> statement-breakpoint
CREATE INDEX `scans_by_evaluation` ON `scans` (`evaluation`) WHERE evaluation is not null;--> statement-breakpoint
CREATE INDEX `scans_by_method` ON `scans` (`payment_method`,`account_id`) WHERE payment_method is not null;--> statement-breakpoint
CREATE INDEX `stripe_calls_by_request` ON `stripe_calls` (`request_id`) WHERE request_id is not null;
--> statement-breakpoint
-- What db/email-index.ts searches: the three characters that begin at each place of an address, in hex.
-- The word with the account's id finds its row again, since a VACUUM may change the rowids of accounts.
CREATE VIEW `email_pieces` AS
SELECT `id`, `email_key`, `email`, 'id' || hex(`id`) || ' ' || (
	WITH RECURSIVE place(rest) AS (
		SELECT lower(coalesce(`email_key`, '') || coalesce(' ' || nullif(lower(`email`), coalesce(`email_key`, '')), ''))
		UNION ALL SELECT substr(rest, 2) FROM place WHERE length(rest) > 1
	)
	SELECT group_concat(hex(substr(rest, 1, 3)), ' ') FROM place
) AS `pieces`
FROM `accounts` WHERE coalesce(`email_key`, `email`) IS NOT NULL;
--> statement-breakpoint
CREATE VIRTUAL TABLE `email_index` USING fts5(
	`id` UNINDEXED, `email_key` UNINDEXED, `email` UNINDEXED, `pieces`,
	tokenize = 'ascii', detail = 'none', columnsize = 0
);
--> statement-breakpoint
-- Without this, an erased address would only be marked as deleted.
INSERT INTO `email_index` (`email_index`, `rank`) VALUES ('secure-delete', 1);
--> statement-breakpoint
INSERT INTO `email_index` SELECT * FROM `email_pieces`;
--> statement-breakpoint
CREATE TRIGGER `email_index_insert` AFTER INSERT ON `accounts` BEGIN
	INSERT INTO `email_index` SELECT * FROM `email_pieces` WHERE `id` = new.`id`;
END;
--> statement-breakpoint
CREATE TRIGGER `email_index_update` AFTER UPDATE OF `email_key`, `email` ON `accounts`
WHEN old.`email_key` IS NOT new.`email_key` OR old.`email` IS NOT new.`email` BEGIN
	DELETE FROM `email_index` WHERE `email_index` MATCH 'id' || hex(old.`id`);
	INSERT INTO `email_index` SELECT * FROM `email_pieces` WHERE `id` = new.`id`;
END;
--> statement-breakpoint
CREATE TRIGGER `email_index_delete` AFTER DELETE ON `accounts` BEGIN
	DELETE FROM `email_index` WHERE `email_index` MATCH 'id' || hex(old.`id`);
END;
