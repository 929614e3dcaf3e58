package fault

import (
	"strings"
	"testing"
)

func TestAListReadsInOrderOfFileAndLine(t *testing.T) {
	var list List
	if list.Err() != nil {
		t.Error("an empty list is an error")
	}
	list.Add(Fault{File: "b.csv", Line: 10, Field: "id", Problem: "is empty", Fix: "give one"})
	list.Add(Fault{File: "b.csv", Line: 9, Problem: "is short"})
	list.Add(Fault{File: "a.csv", Problem: "is missing"})
	if got, want := list.Err().Error(), "a.csv: is missing\nb.csv:9: is short\nb.csv:10: id: is empty; give one"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestQuote(t *testing.T) {
	sixty := strings.Repeat("é", 60)
	for value, want := range map[string]string{"a\n\x1b": `"a\n\x1b"`, sixty: `"` + sixty + `"`, sixty + "x": `"` + sixty + `"...`} {
		if got := Quote(value); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
