-- A removed version keeps its row, without a hash, so that its number is never given to other content.
CREATE TABLE datasets (
    name TEXT NOT NULL,
    version INTEGER NOT NULL,
    hash BLOB,
    size BIGINT NOT NULL,
    file_name TEXT NOT NULL,
    stored BIGINT NOT NULL,
    PRIMARY KEY (name, version)
);

-- `id` is random, so nothing left of a removed schedule is taken for a new one of the same name. `definition` is a ScheduleDefinition.
-- `due` is the next time that has no run yet, if there is one. `runs` is the number of the latest run.
CREATE TABLE schedules (
    id TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    definition BLOB NOT NULL,
    paused INTEGER NOT NULL DEFAULT 0,
    due BIGINT,
    runs INTEGER NOT NULL DEFAULT 0,
    request TEXT NOT NULL DEFAULT ''
);

-- `content` is a ScheduleRun, and `state` and `study` repeat its fields. `step` is a RunStep.
CREATE TABLE schedule_runs (
    schedule TEXT NOT NULL,
    number INTEGER NOT NULL,
    step INTEGER NOT NULL,
    state INTEGER NOT NULL,
    study TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (schedule, number)
);

CREATE INDEX schedule_runs_by_step ON schedule_runs (step);
