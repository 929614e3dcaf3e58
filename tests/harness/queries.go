package harness

import (
	"path/filepath"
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

// Manual returns the text of every page of the manual.
func Manual(t testing.TB) (text string) {
	t.Helper()
	pages, err := filepath.Glob(filepath.Join(Root(), "docs", "*.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range pages {
		text += Read(t, page)
	}
	return text
}
