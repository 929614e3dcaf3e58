package billing

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/internal/store"
	"tollgate.example/tollgate/pkg/carrier"
)

func TestWhatIsMissingRefusesUnlessAReasonIsGiven(t *testing.T) {
	for _, c := range []struct {
		absent Absent
		files  map[string]string
		want   string
	}{
		{Absent{}, map[string]string{"payments.csv": ""}, ""},
		{Absent{}, map[string]string{"payments.csv": "payment.txt"}, `"payment.txt" is not read in its place; save it as payments.csv`},
		{Absent{Lost: []store.Shortfall{{Source: "march.csv", Missing: 7}}}, nil, "7 records of march.csv were accepted but never stored; send it again"},
		{Absent{Unreadable: []string{"april.gz"}}, nil, "a watched file is not in the bill: april.gz"},
	} {
		refused := missing(c.absent, &carrier.Folder{Absent: c.files})
		if (refused == nil) != (c.want == "") || !strings.Contains(refused.Error(), c.want) {
			t.Errorf("got %v, want %q", refused, c.want)
		}
		job := issueJob{IssueOptions: IssueOptions{Despite: "known"}}
		standing, overridden := job.override(append(refused, Refusal{Problem: "unpriced"}))
		if len(standing) != 1 || len(overridden) != len(refused) {
			t.Errorf("despite a reason, %v stands and %q is overridden", standing, overridden)
		}
	}
}
