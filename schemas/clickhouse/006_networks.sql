-- Each version of the network: all that the classifier reads from the carrier folder. The difference
-- between two says which stored calls an edit could have changed. Losing a row costs only time.
CREATE TABLE IF NOT EXISTS networks (
    id        UInt64,
    numbering UInt64 COMMENT 'The row that holds its numbering, which is large and shared by many versions',
    facts     String COMMENT 'A list of carrier.Fact, in gob' CODEC(ZSTD(1))
) ENGINE = {{replacing}}
ORDER BY id
{{durable}}, index_granularity = 1;

-- That the calls of a day which were classified under one network have the same class under another.
CREATE TABLE IF NOT EXISTS checks (
    day              Date32 COMMENT 'In the time zone of the network',
    classified_under UInt64,
    network          UInt64,
    digest           UInt64 COMMENT 'Of those calls, so that the check lapses if they change',
    checked_at       DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "checked_at"}}
ORDER BY (day, classified_under, network)
{{durable}};

-- Who is checking which days just now. It only saves others from doing the same work, so nothing rests on it.
CREATE TABLE IF NOT EXISTS checkers (
    checker   UInt64,
    network   UInt64,
    first_day Date32,
    last_day  Date32,
    began_at  DateTime64(6, 'UTC'),
    done      Bool,
    seen_at   DateTime64(6, 'UTC') DEFAULT now64(6)
) ENGINE = {{replacing "seen_at"}}
ORDER BY checker
TTL toDateTime(seen_at) + INTERVAL 1 DAY;
