"""What an analyst would write instead: load a CSV into DuckDB on disk, drop duplicates, and sum by trunk group."""

import sys

import duckdb


def main(calls: str, database: str) -> None:
    with duckdb.connect(database) as db:
        db.execute("CREATE TABLE records AS SELECT * FROM read_csv(?, ignore_errors = true)", [calls])
        rows = db.execute(
            """
            SELECT switch, egress, count(*), sum(epoch_ms(released_at) - epoch_ms(seized_at))
            FROM (
                SELECT switch, seized_at, max(released_at) AS released_at, arg_max(egress, released_at) AS egress
                FROM records GROUP BY switch, call_id, seized_at)
            GROUP BY switch, egress
            """
        ).fetchall()
    print(len(rows), "groups and", sum(row[2] for row in rows), "calls")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
