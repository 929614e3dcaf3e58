// Package schemas carries the ClickHouse migrations into the binary.
package schemas

import "embed"

// ClickHouse holds clickhouse/NNN_name.sql, which never change once released, and the analysts' views.
//
//go:embed clickhouse/*.sql clickhouse/views/*.sql
var ClickHouse embed.FS
