package harness

import (
	"regexp"
	"strings"
	"testing"
)

// A Query is one of the manual's worked queries.
type Query struct{ Title, SQL string }

var sqlBlock = regexp.MustCompile("(?s)\n## ([^\n]+)\n.*?```sql\n(.*?)```")

// WorkedQueries returns those of docs/queries.md, in order.
func WorkedQueries(t testing.TB) (queries []Query) {
	t.Helper()
	page := Read(t, Root(), "docs", "queries.md")
	for _, m := range sqlBlock.FindAllStringSubmatch(page, -1) {
		queries = append(queries, Query{m[1], m[2]})
	}
	if len(queries) == 0 || len(queries) != strings.Count(page, "```sql") {
		t.Fatal("each worked query must have a heading of its own")
	}
	return queries
}
