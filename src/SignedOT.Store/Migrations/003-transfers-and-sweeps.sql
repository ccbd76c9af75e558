-- Bytes `start` to `finish` of something that is still arriving. Pieces may overlap, and any replica may take the next.
CREATE TABLE pieces (
    name BLOB NOT NULL,
    start BIGINT NOT NULL,
    finish BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (name, start, finish)
);
-- postgresql: ALTER TABLE pieces ALTER content SET STORAGE EXTERNAL;

-- Blobs (kind 0) and results (kind 1) that an owner has let go of. A sweep frees those that nothing else uses.
CREATE TABLE released (
    owner TEXT NOT NULL,
    kind INTEGER NOT NULL,
    hash BLOB NOT NULL,
    PRIMARY KEY (owner, kind, hash)
)
-- sqlite: WITHOUT ROWID
;

CREATE INDEX tasks_by_key ON tasks (key);
CREATE INDEX holds_by_hash ON holds (hash);

INSERT INTO released SELECT 'upgrade', 1, key FROM (SELECT key FROM results EXCEPT SELECT key FROM tasks) AS unused;

-- The names of the jobs in the replica's window, one on each line.
ALTER TABLE replicas ADD COLUMN jobs TEXT NOT NULL DEFAULT '';

-- Replicas of 0.1.0 may still be serving. They would misread the new stages and study keys, so their scheduler is paused for good.
-- They go on answering clients, and the new replicas, whose scheduler has another name, do the work.
-- postgresql: DO $$ BEGIN IF to_regclass('qrtz_triggers') IS NOT NULL THEN
-- postgresql:     PERFORM 1 FROM qrtz_locks WHERE sched_name = 'signedot' AND lock_name = 'TRIGGER_ACCESS' FOR UPDATE;
-- postgresql:     INSERT INTO qrtz_paused_trigger_grps (sched_name, trigger_group)
-- postgresql:         SELECT 'signedot', unnest(ARRAY['work', 'schedules', 'RECOVERING_JOBS']) ON CONFLICT DO NOTHING;
-- postgresql:     UPDATE qrtz_triggers SET trigger_state = 'PAUSED' WHERE sched_name = 'signedot';
-- postgresql: END IF; END $$;
