-- Times are milliseconds since 1970, in UTC.

-- Content by SHA-256, in parts of at most a megabyte. `size` is that of the whole.
CREATE TABLE blobs (
    hash BLOB NOT NULL,
    part INTEGER NOT NULL,
    size BIGINT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (hash, part)
);

-- A blob stays for as long as anything holds it.
CREATE TABLE holds (
    owner TEXT NOT NULL,
    hash BLOB NOT NULL,
    expires BIGINT,
    PRIMARY KEY (owner, hash)
)
-- sqlite: WITHOUT ROWID
;

-- A result stays for as long as any task has its key. `run` is the one that computed it.
CREATE TABLE results (
    key BLOB NOT NULL PRIMARY KEY,
    run BIGINT NOT NULL,
    unconverged INTEGER NOT NULL,
    content BLOB NOT NULL
);

-- Each start of a study is a run, with a random number that fences off whatever is left of the run before.
-- `stages_planned` stages are planned in full, and the first `next_position` tasks of the next.
CREATE TABLE studies (
    id TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    plan BLOB NOT NULL,
    numerics INTEGER NOT NULL,
    periods INTEGER NOT NULL,
    most_tasks BIGINT NOT NULL,
    request TEXT NOT NULL DEFAULT '',
    run BIGINT NOT NULL DEFAULT 0,
    state INTEGER NOT NULL DEFAULT 0,
    submitted BIGINT NOT NULL DEFAULT 0,
    ended BIGINT,
    error TEXT NOT NULL DEFAULT '',
    stage INTEGER NOT NULL DEFAULT 0,
    stages_planned INTEGER NOT NULL DEFAULT 0,
    next_position INTEGER NOT NULL DEFAULT 0,
    planned BIGINT NOT NULL DEFAULT 0,
    reused BIGINT NOT NULL DEFAULT 0,
    solved BIGINT NOT NULL DEFAULT 0,
    failed BIGINT NOT NULL DEFAULT 0,
    unconverged BIGINT NOT NULL DEFAULT 0,
    work_planned DOUBLE PRECISION NOT NULL DEFAULT 0,
    work_done DOUBLE PRECISION NOT NULL DEFAULT 0,
    compute_seconds DOUBLE PRECISION NOT NULL DEFAULT 0,
    new_periods BLOB
);

CREATE INDEX studies_by_state ON studies (state);
CREATE INDEX studies_by_time ON studies (submitted, id);

-- The rows of earlier runs stay until the study ends, so that their results are not freed in the meantime.
CREATE TABLE tasks (
    study TEXT NOT NULL,
    run BIGINT NOT NULL,
    stage INTEGER NOT NULL,
    position INTEGER NOT NULL,
    key BLOB NOT NULL,
    label BLOB NOT NULL,
    PRIMARY KEY (study, run, stage, position)
)
-- sqlite: WITHOUT ROWID
;

-- Work that is still to do. A row goes in the transaction that stores its results, so nothing is counted twice.
CREATE TABLE batches (
    study TEXT NOT NULL,
    run BIGINT NOT NULL,
    stage INTEGER NOT NULL,
    position INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    tasks INTEGER NOT NULL,
    memory BIGINT NOT NULL,
    seconds DOUBLE PRECISION NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (study, run, stage, position)
);

-- `content` is a TaskFailure.
CREATE TABLE failures (
    study TEXT NOT NULL,
    stage INTEGER NOT NULL,
    position INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (study, stage, position)
);

-- What each replica last said of its workers, as a ListWorkersResponse.
CREATE TABLE replicas (
    id TEXT NOT NULL PRIMARY KEY,
    seen BIGINT NOT NULL,
    workers BLOB NOT NULL
);

-- Floating-point numbers do not compress, and trying takes longer than writing them.
-- postgresql: ALTER TABLE blobs ALTER content SET STORAGE EXTERNAL;
-- postgresql: ALTER TABLE results ALTER content SET STORAGE EXTERNAL;
-- postgresql: ALTER TABLE batches ALTER content SET STORAGE EXTERNAL;
