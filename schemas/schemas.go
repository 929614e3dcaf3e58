// Package schemas carries the ClickHouse migrations into the binary.
package schemas

import "embed"

// ClickHouse holds clickhouse/NNN_name.sql. A released migration never changes.
//
//go:embed clickhouse/*.sql
var ClickHouse embed.FS
