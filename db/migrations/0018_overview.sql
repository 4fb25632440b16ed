CREATE TABLE `quarter_tallies` (
	`measure` text NOT NULL,
	`quarter` integer NOT NULL,
	`lane` integer DEFAULT 0 NOT NULL,
	`n` integer NOT NULL,
	PRIMARY KEY(`measure`, `quarter`, `lane`)
);
--> statement-breakpoint
ALTER TABLE `backtest_changes` ADD `subject` text DEFAULT 'attempt' NOT NULL;--> statement-breakpoint
ALTER TABLE `backtests` ADD `scan_tally` text;--> statement-breakpoint
CREATE INDEX `withheld_in_rings` ON `accounts` (`created_at`,`id`) WHERE ring_id is not null and credit = 'withheld';--> statement-breakpoint
-- Counts the last 92 days again, as db/queries/attempts/measures.ts does.
WITH recent_attempts AS (
	SELECT created_at, type, decision, score, risk_level, outcome, free_credit, evidence FROM attempts
	WHERE created_at > (SELECT max(created_at) FROM attempts) - 7948800000
		AND coalesce(unscored_reason, '') <> 'imported'
), recent_scans AS (
	SELECT created_at, status, risk_level, evidence FROM scans
	WHERE created_at > (SELECT max(created_at) FROM scans) - 7948800000
), judged AS (
	SELECT resolved_at, kind, risk_level, verdict, findings FROM cases WHERE verdict IS NOT NULL
), measured (measure, at) AS (
	SELECT 'decision ' || decision, created_at FROM recent_attempts WHERE decision IS NOT NULL
	UNION ALL SELECT 'unscored', created_at FROM recent_attempts WHERE decision IS NOT NULL AND risk_level IS NULL
	UNION ALL SELECT 'challenge ' || outcome, created_at FROM recent_attempts WHERE decision = 'challenge' AND outcome IS NOT NULL
	UNION ALL SELECT 'credit withheld', created_at FROM recent_attempts WHERE type = 'registration' AND free_credit = 'withheld'
	UNION ALL SELECT 'score ' || type || ' ' || (cast(min(score, 99) / 5 AS integer) * 5), created_at FROM recent_attempts WHERE score IS NOT NULL
	UNION ALL SELECT 'fired ' || CASE type WHEN 'login' THEN 'account_sharing:' ELSE 'multi_accounting:' END || risk_level || ' attempts', created_at FROM recent_attempts WHERE risk_level IS NOT NULL
	UNION ALL SELECT 'fired ' || (finding.value ->> 'rule') || ' attempts', created_at FROM recent_attempts, json_each(evidence, '$.findings') AS finding
	UNION ALL SELECT 'fired non_payment_abuse:' || risk_level || ' scans', created_at FROM recent_scans WHERE status = 'evaluated' AND risk_level IN ('low', 'normal', 'elevated', 'highest')
	UNION ALL SELECT 'fired ' || (finding.value ->> 'rule') || ' scans', created_at FROM recent_scans, json_each(evidence, '$.findings') AS finding
	UNION ALL SELECT 'resolved ' || verdict, resolved_at FROM judged
	UNION ALL SELECT 'verdict ' || kind || ':' || risk_level || ' ' || verdict, resolved_at FROM judged WHERE risk_level IS NOT NULL
	UNION ALL SELECT 'verdict ' || (finding.value ->> 'rule') || ' ' || verdict, resolved_at FROM judged, json_each(findings, '$') AS finding WHERE (finding.value ->> 'strength') <> 'weak'
)
INSERT INTO quarter_tallies (measure, quarter, n)
SELECT measure, at / 900000, count(*) FROM measured GROUP BY 1, 2;--> statement-breakpoint
-- Verdicts were counted by level without their signal, and stayed counted when their findings were erased.
DELETE FROM tallies WHERE measure LIKE 'verdict %';--> statement-breakpoint
INSERT INTO tallies (day, measure, n)
SELECT quarter / 96, measure, sum(n) FROM quarter_tallies
WHERE measure LIKE 'fired %' OR measure LIKE 'resolved %' OR measure LIKE 'verdict %'
GROUP BY 1, 2;
